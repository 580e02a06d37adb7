// @ts-check
// Draws the frames that package player embeds in a page. The types mirror that
// package's. Traced bytes reach the page only as text nodes.
(() => {
  "use strict";

  /**
   * @typedef {{name: string, fd: number, out: number, moved: number, echoed: number,
   *   active: boolean, watchRead: boolean, watchWrite: boolean, closed: boolean}} Client
   * @typedef {{step: string, clients: Client[]}} LoopView
   * @typedef {{step: string, read: string, taken: string[], in: string[], fresh: number,
   *   args: string[], missing: number, out: string[]}} InputView
   * @typedef {{sampled: number, expired: number, over: boolean}} Round
   * @typedef {{at: number, slept: number, step: string, alive: number, expired: number,
   *   removed: number, threshold: number, rounds: Round[]}} ExpiryView
   * @typedef {{text: string, end: number}} Piece
   * @typedef {{step: string, offset: number, backlog: Piece[], link: string, message: string,
   *   acked: number, saved: string[]}} ReplicationView
   * @typedef {Record<string, string[] | undefined>} Keys
   * @typedef {{name: string, size: number, durable: number, named: boolean}} DiskFile
   * @typedef {{client: string, command: string, reply: string, fault: string,
   *   state?: {after: number, keys: Keys, files?: DiskFile[], held?: number}}} ChaosView
   * @typedef {{mistake: string, heading: string, path: string}} Cause
   * @typedef {{problem: string, key: string, wanted?: Keys, seen?: Keys, lastWords: string,
   *   causes?: Cause[], certain: boolean}} VerdictView
   * @typedef {{lines?: string[], lead?: number, caption: string, loop?: LoopView, input?: InputView, expiry?: ExpiryView,
   *   replication?: ReplicationView, chaos?: ChaosView, verdict?: VerdictView}} Frame
   */

  /**
   * Makes a div. Each of its classes gets the prefix "pl-".
   * @type {(classes: string, ...children: (Node | string)[]) => HTMLElement}
   */
  const div = (classes, ...children) => {
    const node = document.createElement("div");
    node.className = classes.replace(/\S+/g, "pl-$&");
    node.append(...children);
    return node;
  };

  /** @type {(node: HTMLElement, property: string, share: number) => HTMLElement} */
  const percent = (node, property, share) => {
    node.style.setProperty(property, `${share * 100}%`);
    return node;
  };

  /** @type {(n: number, classes: string, text?: string) => HTMLElement[]} */
  const repeat = (n, classes, text = "") => Array.from({ length: n }, () => div(classes, text));

  /** @type {(n: number) => string} */
  const bytes = (n) => `${n.toLocaleString("en-US")} ${n === 1 ? "byte" : "bytes"}`;

  /** @type {(condition: boolean) => string} */
  const on = (condition) => (condition ? "on" : "");

  /** @type {(title: string, note: string, lit: boolean, ...body: HTMLElement[]) => HTMLElement} */
  const panel = (title, note, lit, ...body) =>
    div(`panel ${on(lit)}`, div("head", div("title", title), div("note", note)), ...body);

  /** @type {(...entries: [classes: string, text: string][]) => HTMLElement} */
  const legend = (...entries) => div("legend", ...entries.map(([classes, text]) => div("entry", div(classes), text)));

  /**
   * Chapter 2: where the loop is in its turn, and each client's output buffer.
   * @type {(views: LoopView[], index: number) => HTMLElement[]}
   */
  const drawLoop = (views, index) => {
    const { step, clients } = views[index];
    const most = Math.max(1, ...views.flatMap((v) => v.clients.map((c) => c.out)));
    const steps = ["wait", "read", "write", "close", "accept"].map((s) => div(`step ${on(s === step)}`, s));
    const rows = views[views.length - 1].clients.map(({ name }, i) =>
      clients[i] ? drawClient(clients[i], step, most) : div("panel peer absent", `${name} is not connected yet`),
    );
    const history = views.map((v, i) => {
      if (i > index) return div("column");
      const served = v.step === "write" ? v.clients.slice(1).find((c) => c.active) : undefined;
      const bar = percent(div("level"), "height", (v.clients[0]?.out ?? 0) / most);
      return div(`column ${on(i === index)}`, ...(served ? [div("flag", served.name)] : []), bar);
    });
    const chart = panel("A's c.out so far", "letters: others served", false, div("chart", ...history));
    return [div("steps", ...steps), ...rows, chart];
  };

  /** @type {(c: Client, step: string, most: number) => HTMLElement} */
  const drawClient = (c, step, most) => {
    /** @type {Record<string, string>} */
    const actions = { wait: "ready", read: `read ${bytes(c.moved)}`, write: `wrote ${bytes(c.moved)}`, accept: "new" };
    const fill = percent(div("fill"), "width", c.out / most);
    const gone = percent(div("gone"), "width", c.moved / most);
    return div(
      `panel peer ${on(c.active)} ${c.closed ? "absent" : ""}`,
      div("who", div("name", c.name), div("note", `fd ${c.fd}`)),
      div(
        "buffer",
        div("head", div("title", c.closed ? "closed" : `c.out: ${bytes(c.out)}`), div("action", (c.active && actions[step]) || "")),
        div("gauge", ...(c.out > 0 ? [fill] : []), ...(step === "write" && c.moved > 0 ? [gone] : [])),
        div(
          "head",
          div("watch note", "watched for", ...(c.watchRead ? [div("pill", "read")] : []), ...(c.watchWrite ? [div("pill on", "write")] : [])),
          div("note echoed", `${bytes(c.echoed)} echoed`),
        ),
      ),
    );
  };

  /**
   * Chapter 3: bytes go from the socket through c.in and the parser to c.out.
   * @type {(views: InputView[], index: number) => HTMLElement[]}
   */
  const drawInput = (views, index) => {
    const v = views[index];
    const reads = views.slice(0, index + 1).flatMap(({ read }, i) => (read ? [div(`chunk ${on(i === index)}`, read)] : []));
    const cells = [...v.taken, ...v.in].map((byte, i, all) => {
      const state = i < v.taken.length ? "taken" : on(i >= all.length - v.fresh);
      return div(`byte ${state} ${byte.length > 1 ? "control" : ""}`, byte);
    });
    const args = [...v.args.map((arg) => div(`chunk ${on(v.step === "command")}`, arg)), ...repeat(v.missing, "chunk hole", "?")];
    const verdict = v.missing > 0 ? `needs ${v.missing} more` : v.args.length > 0 ? "complete: run it" : "between requests";
    const replies = v.out.map((reply) => div(`chunk ${on(v.step === "write")}`, reply));
    const key = legend(["byte on", "just read"], ["byte", "kept"], ["byte taken", "taken by the parser"]);
    return [
      panel("The stream", "one box for each read so far", false, div("row", ...reads)),
      div("arrow", "↓"),
      panel("c.in", `holds ${bytes(v.in.length)}`, v.step === "read", div("bytes", ...cells), key),
      div("arrow", "↓"),
      div(
        "pair",
        panel("Parser", verdict, v.step === "command", div("row", ...args)),
        div("arrow", "→"),
        panel("c.out", v.step === "write" ? "sent" : replies.length > 0 ? "queued" : "empty", v.step === "write", div("row", ...replies)),
      ),
    ];
  };

  /**
   * Chapter 5: the loop's time, the keys, and the rounds of the present cycle.
   * @type {(views: ExpiryView[], index: number) => HTMLElement[]}
   */
  const drawExpiry = (views, index) => {
    const v = views[index];
    const keys = div("keys", ...repeat(v.alive, "key"), ...repeat(v.expired, "key expired", "×"), ...repeat(v.removed, "key removed"));
    const key = legend(["key", `${v.alive} alive`], ["key expired", `${v.expired} expired, still held`], ["key removed", `${v.removed} removed`]);
    const most = Math.max(...views.map((view) => view.rounds.length));
    const latest = views.slice(0, index + 1).filter((view) => view.rounds.length > 0).pop()?.rounds ?? [];
    const rounds = Array.from({ length: most }, (_, i) => (latest[i] ? drawRound(latest[i], i, v.threshold) : div("draw")));
    const running = v.step === "round";
    return [
      panel("The loop", `at ${v.at.toFixed(1)} ms`, v.step === "", drawTime(views, index),
        legend(["sleep", "ms asleep"], ["tick client", "client"], ["tick round", "a round"])),
      panel("Keys", `${v.alive + v.expired} in memory`, v.step === "client", keys, key),
      panel(running ? "This cycle" : "The last cycle", latest.length > 0 ? `the line marks ${v.threshold}%` : "none yet", running,
        div(running ? "" : "past", ...rounds)),
    ];
  };

  /** @type {(views: ExpiryView[], index: number) => HTMLElement} */
  const drawTime = (views, index) => {
    const end = views[views.length - 1].at;
    const marks = views.slice(0, index + 1).map((v) => {
      const share = v.slept / end;
      const label = share > 0.07 ? v.slept.toFixed(0) : "";
      const mark = v.step ? div(`tick ${v.step}`) : percent(div("sleep", label), "width", share);
      mark.style.setProperty("--pl-round", String(v.rounds.length));
      return percent(mark, "left", v.at / end - share);
    });
    const time = div("time", ...marks);
    time.style.setProperty("--pl-round", String(Math.max(...views.map((v) => v.rounds.length))));
    return time;
  };

  /** @type {(round: Round, i: number, threshold: number) => HTMLElement} */
  const drawRound = ({ sampled, expired, over }, i, threshold) =>
    div(
      "draw",
      div("note", `round ${i + 1}`),
      div("sample", ...repeat(expired, "key expired", "×"), ...repeat(sampled - expired, "key"), percent(div("limit"), "left", threshold / 100)),
      div(over ? "action" : "title", `${Math.round((100 * expired) / sampled)}%: ${over ? "again" : "stop"}`),
    );

  /**
   * Chapter 18: the primary's backlog, the link, and what the replica has confirmed.
   * @type {(view: ReplicationView) => HTMLElement[]}
   */
  const drawReplication = (v) => {
    /** @type {(piece: Piece, classes: string) => HTMLElement} */
    const chunk = ({ text, end }, classes) => div(`chunk ${classes}`, text, div("note", `ends at ${end}`));
    const backlog = v.backlog.map((piece) => chunk(piece, on(piece.end > v.acked)));
    const snapshot = v.acked < 0 ? [] : [div("chunk", "snapshot", div("note", `keys: ${v.saved.join(", ")}`))];
    const applied = v.backlog.filter((piece) => piece.end <= v.acked).map((piece) => chunk(piece, ""));
    /** @type {Record<string, string>} */
    const states = { none: "not connected", up: "connected", cut: "cut" };
    const message = v.message ? [div("chunk on", v.message)] : [];
    const lag = v.acked < 0 ? "nothing confirmed yet" : `offset ${v.acked}, ${bytes(v.offset - v.acked)} behind`;
    return [
      panel("Primary's backlog", `offset ${v.offset}`, v.step === "primary", div("row stream", ...backlog),
        legend(["chunk", "confirmed"], ["chunk on", "not confirmed yet"])),
      div(`link ${v.link}`, panel("The link", states[v.link], v.step === "link", div("row", ...message))),
      panel("Replica, as confirmed", lag, v.step === "replica", div("row stream", ...snapshot, ...applied)),
    ];
  };

  /**
   * A failed round: the steps around the present one, the keys, the files and the link.
   * @type {(views: ChaosView[], index: number) => HTMLElement[]}
   */
  const drawChaos = (views, index) => {
    const shown = 7;
    const first = Math.max(0, Math.min(index - Math.floor(shown / 2), views.length - shown));
    const rows = views.map((v, i) => drawEvent(v, i > index ? "later" : on(i === index))).slice(first, first + shown);
    const steps = panel("Steps", `${index + 1} of ${views.length}`, false, ...rows);
    const { state } = views[index];
    if (!state) return [steps];

    const when = state.after === index + 1 ? "after this step" : `earlier, after step ${state.after}`;
    const before = views[index - 1]?.state?.keys ?? {};
    const keys = Object.keys(state.keys).map((key) => div("facts", div("title", key), drawFacts(state.keys[key], before[key])));
    const footer = keys.length > 0 ? legend(["chunk on", "new"]) : div("note", "no keys");
    const panels = [steps, panel("The keys as they should be", when, false, ...keys, footer)];
    if (state.files) {
      const key = legend(["fill", "synced"], ["gone", "a power cut may lose it"]);
      panels.push(panel("The server's files", when, false, ...state.files.map(drawFile), key));
    }
    if (state.held !== undefined) {
      const held = state.held > 0 ? div("chunk on", `${bytes(state.held)} held back`) : div("note", "nothing held back");
      panels.push(panel("The replica's link", when, false, div("route", "primary", div("wire"), held, div("wire"), "replica")));
    }
    return panels;
  };

  /** @type {(v: ChaosView, classes: string) => HTMLElement} */
  const drawEvent = (v, classes) => {
    const reply = v.reply ? [div("note", "→"), div("reply", v.reply)] : [];
    const exchange = v.command ? [div("pill", v.client), div("command", v.command), ...reply] : [];
    return div(`event ${classes}`, ...exchange, ...(v.fault ? [div("fault", v.fault)] : []));
  };

  /**
   * Draws a key's facts, and marks those that the others lack.
   * @type {(facts?: string[], others?: string[]) => HTMLElement}
   */
  const drawFacts = (facts, others = []) =>
    facts
      ? div("row", ...facts.map((fact) => div(`chunk ${on(!others.includes(fact))}`, fact)))
      : div("row", div("chunk hole", "no such key"));

  /** @type {(file: DiskFile) => HTMLElement} */
  const drawFile = ({ name, size, durable, named }) =>
    div(
      "file",
      div("head", div("command", name), div("note", `${durable.toLocaleString("en-US")} of ${bytes(size)} durable`)),
      div(
        "gauge",
        ...(durable > 0 ? [percent(div("fill"), "width", durable / size)] : []),
        ...(durable < size ? [percent(div("gone"), "width", 1 - durable / size)] : []),
      ),
      named ? div("note", "its name is durable") : div("fault", "its name is not durable: the directory has not been synced"),
    );

  /**
   * The end of a failed round: what is wrong, and what may have caused it.
   * @type {(view: VerdictView) => HTMLElement[]}
   */
  const drawVerdict = (v) => {
    const panels = [panel("The problem", "", true, div("problem", v.problem))];
    if (v.wanted || v.seen) panels.push(drawComparison(v));
    if (v.lastWords) panels.push(panel("The server's output", "", false, div("output", v.lastWords)));
    if (v.causes) {
      const doubt = v.certain ? "" : "a guess from outside: there may be others";
      panels.push(panel(v.certain ? "Cause" : "Possible causes", doubt, false, ...v.causes.map(drawCause)));
    }
    return panels;
  };

  /** @type {(view: VerdictView) => HTMLElement} */
  const drawComparison = ({ key, wanted = {}, seen = {} }) => {
    const names = new Set([key, ...Object.keys({ ...wanted, ...seen }).sort()].filter(Boolean));
    const rows = [...names].map((name) =>
      div("sides", div(name === key ? "action" : "title", name), drawFacts(wanted[name], seen[name]), drawFacts(seen[name], wanted[name])),
    );
    const head = div("sides", div(""), div("note", "expected"), div("note", "seen"));
    return panel("The data", "against the nearest state that is allowed", false, head, ...rows, legend(["chunk on", "on one side only"]));
  };

  /** @type {(cause: Cause) => HTMLElement} */
  const drawCause = ({ mistake, heading, path }) =>
    div("cause", mistake, ...(heading ? [div("note", `Reread “${heading}”: ${path}`)] : []));

  /** @type {(frames: Frame[], index: number) => HTMLElement[]} */
  const draw = (frames, index) => {
    const { replication, chaos, verdict } = frames[index];
    if (verdict) return drawVerdict(verdict);
    if (chaos) return drawChaos(frames.flatMap((f) => f.chaos ?? []), index);
    if (replication) return drawReplication(replication);
    if (frames[0].loop) return drawLoop(frames.flatMap((f) => f.loop ?? []), index);
    if (frames[0].input) return drawInput(frames.flatMap((f) => f.input ?? []), index);
    return drawExpiry(frames.flatMap((f) => f.expiry ?? []), index);
  };

  /**
   * Brings one player to life. It plays only when asked to.
   * @type {(root: HTMLElement) => void}
   */
  const mount = (root) => {
    /** @type {(selector: string) => HTMLElement} */
    const part = (selector) => /** @type {HTMLElement} */ (root.querySelector(selector));
    /** @type {Frame[]} */
    const frames = JSON.parse(part('script[type="application/json"]').textContent ?? "");
    const [back, play, next] = ["back", "play", "next"].map((action) => part(`[data-action=${action}]`));
    const slider = /** @type {HTMLInputElement} */ (part("input"));
    const last = frames.length - 1;
    let index = 0;
    let timer = 0;

    /** @type {(to: number) => void} */
    const show = (to) => {
      index = Math.max(0, Math.min(last, to));
      root.dataset.frame = slider.value = String(index);
      slider.setAttribute("aria-valuetext", `${index + 1} of ${frames.length}`);
      back.setAttribute("aria-disabled", String(index === 0));
      next.setAttribute("aria-disabled", String(index === last));
      part(".player-count").textContent = `${index + 1} / ${frames.length}`;
      part(".player-stage").replaceChildren(...draw(frames, index));
      const { caption, lines = [], lead = 0 } = frames[index];
      part(".player-caption").textContent = caption;
      part(".player-trace").replaceChildren(...lines.map((line, i) => div(i < lead ? "line lead" : "line", line)));
    };
    /** @type {(to: number) => void} */
    const stopAt = (to) => {
      clearTimeout(timer);
      timer = 0;
      play.textContent = "Play";
      show(to);
    };
    /**
     * Plays on, and leaves each frame up for long enough to read its caption.
     * @type {(to: number) => void}
     */
    const playFrom = (to) => {
      if (to >= last) return stopAt(last);
      show(to);
      play.textContent = "Pause";
      timer = window.setTimeout(() => playFrom(index + 1), 600 + 30 * frames[index].caption.length);
    };

    back.addEventListener("click", () => stopAt(index - 1));
    next.addEventListener("click", () => stopAt(index + 1));
    play.addEventListener("click", () => (timer ? stopAt(index) : playFrom(index === last ? 0 : index + 1)));
    slider.addEventListener("input", () => stopAt(slider.valueAsNumber));
    root.addEventListener("keydown", (event) => {
      const to = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: last }[event.key];
      if (to === undefined || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      event.stopPropagation();
      stopAt(to);
    });
    show(0);
  };

  // Every player brings a script tag, so this may run more than once on a page.
  for (const root of document.querySelectorAll("figure.player:not([data-mounted])")) {
    root.setAttribute("data-mounted", "");
    mount(/** @type {HTMLElement} */ (root));
  }
})();
