package chaos

// Stories.
//
// Most mistakes show only when several things happen in order: a key gets a short
// lifetime, a command saves it, time passes, the server restarts. Independent draws
// would rarely get there. So a script is a row of short stories, each with a fixed
// outline and random details.

import "slices"

func (g *generator) story() {
	if g.chance(45) {
		g.moveOn()
	}
	if g.setup.Policy == "volatile-lru" && g.chance(25) {
		g.volatileKeys()
	}
	switch n := g.IntN(100); {
	case n < 32:
		g.work(g.client(), 1+g.IntN(5))
	case n < 42:
		g.buildUp()
	case n < 46:
		g.stranger()
	case n < 52:
		g.expiry()
	case n < 61:
		g.transaction()
	case n < 67:
		g.waiters()
	case n < 70:
		g.sendNamed(subscriber, oneOf(g, "SUBSCRIBE", "SUBSCRIBE", "UNSUBSCRIBE"))
		g.sendNamed(g.client(), "PUBLISH")
	case n < 80:
		g.upkeep()
	default:
		g.fault()
	}
}

func (g *generator) client() Client {
	return oneOf[Client](g, "A", "A", "A", "A", "B", "B", "B", "C")
}

func (g *generator) happen(fault Fault) {
	g.steps = append(g.steps, Step{Fault: fault, Luck: g.Uint64()})
}

// allowed reports whether the plan and the theme let a fault happen.
func (g *generator) allowed(fault Fault) bool {
	return (g.plan.Fault == "" || g.plan.Fault == fault) && slices.Contains(g.subject.faultsOf(g.theme), fault)
}

func (g *generator) maybeHappen(fault Fault) {
	if g.allowed(fault) {
		g.happen(fault)
	}
}

// sendWith adds a command for the current key that has all the given traits.
func (g *generator) sendWith(client Client, traits trait) {
	g.send(client, g.form(func(s *spec) bool {
		return s.family == g.family && s.traits&traits == traits && (s.traits&byStory == 0 || traits&byStory != 0)
	}))
}

// work adds some ordinary commands, most of them on the current key.
func (g *generator) work(client Client, commands int) {
	for range commands {
		switch n := g.IntN(100); {
		case n < 15:
			g.sendWith(client, creates)
		case n < 55:
			g.sendWith(client, writes)
		case n < 78:
			g.sendWith(client, 0)
		case n < 95:
			g.send(client, g.form(func(s *spec) bool { return s.family == anyKey && s.traits&byStory == 0 }))
		default:
			g.send(client, g.form(func(s *spec) bool { return s.family == noKey && s.traits&byStory == 0 }))
		}
	}
}

// buildUp gives the current family's writes something to work on, such as a pending
// entry or two sketches. Then it tries one of them, often with a fault right after it.
func (g *generator) buildUp() {
	for _, g.key = range slices.Backward(keysOf[g.family]) {
		if g.chance(40) {
			g.sendNamed("A", "DEL <key>")
		}
		g.sendWith("A", creates)
		g.sendWith("A", writes)
	}
	if g.family == streams {
		g.sendNamed("A", "XGROUP CREATE <key> <group> 0|0|$ MKSTREAM")
		g.sendNamed("A", "XADD")
		g.sendNamed("A", "XADD")
		g.sendNamed("A", "XREADGROUP GROUP <group> <consumer> STREAMS")
		for range 3 {
			g.sendNamed("B", oneOf(g, "XCLAIM", "XCLAIM", "XACK"))
		}
	}
	g.sendWith("B", writes)
	if g.chance(30) {
		g.upkeep()
	}
	if g.chance(70) {
		g.fault()
	}
}

// stranger sends a command to a key of another family, and then deletes the key if
// it might now keep its own family out. Not every score is a place, so the two
// families that share a type stay apart.
func (g *generator) stranger() {
	other := oneOf(g, g.families...)
	if g.family == places || other == places {
		g.invalid(g.client())
		return
	}
	g.key = oneOf(g, keysOf[other]...)
	g.sendWith(g.client(), 0)
	if g.chance(50) {
		g.sendWith(g.client(), writes)
	}
	g.sendNamed("A", "DEL <key>")
	g.moveOn()
}

// invalid sends a request that every server must refuse.
func (g *generator) invalid(client Client) {
	args := []string{"GET"}
	if g.chance(50) {
		args = []string{"NOSUCH", g.key}
	}
	g.steps = append(g.steps, Step{Client: client, Args: args})
}

// doom creates the current key, and gives it a short lifetime.
func (g *generator) doom() {
	if g.family == strs && g.chance(50) {
		g.sendNamed("A", "SET <key> <value> PX "+shortLifetime)
		return
	}
	g.sendWith("A", creates)
	g.sendNamed("A", "PEXPIRE <key> "+shortLifetime)
}

// reprieve may save the current key from its short lifetime, and goes on using it.
func (g *generator) reprieve(percent int) {
	if g.chance(percent) {
		g.sendNamed("A", oneOf(g, "PERSIST", "PEXPIRE <key> <millis>"))
	}
	for range g.IntN(3) {
		g.sendWith(g.client(), writes)
	}
}

func (g *generator) expiry() {
	g.doom()
	watched := g.chance(25)
	if watched {
		g.sendNamed("B", "WATCH")
	}
	g.reprieve(30)
	if g.chance(25) {
		g.fault() // time passes during a restart too
	}
	g.happen(timePasses)
	if watched {
		g.sendNamed("B", "MULTI")
		g.sendNamed("B", "EXEC")
	}
	if g.chance(30) {
		g.upkeep()
		g.fault()
	}
	g.work(g.client(), 1+g.IntN(3))
}

func (g *generator) transaction() {
	if !g.subject.commands["MULTI"] || (g.plan.Chapter != 0 && g.plan.Chapter < 15) {
		g.work(g.client(), 3)
		return
	}
	if g.setup.Policy != "" && g.chance(30) {
		g.sendNamed("A", "MULTI")
		g.overflow()
		g.sendNamed("A", "EXEC")
		g.fault()
		return
	}
	client, rival := Client("A"), Client("B")
	if g.chance(50) {
		client, rival = rival, client
	}
	if g.chance(50) {
		g.sendNamed(client, "WATCH")
		g.interfere(rival)
		if g.chance(10) {
			g.sendNamed(client, "UNWATCH")
		}
	}
	g.sendNamed(client, "MULTI")
	for range 1 + g.IntN(4) {
		switch n := g.IntN(100); {
		case n < 3:
			g.invalid(client)
		case n < 8:
			g.sendWith(client, blocks|byStory)
		case n < 18:
			g.work(rival, 1)
		case n < 40:
			g.moveOn()
		}
		g.sendWith(client, writes)
	}
	g.sendNamed(client, oneOf(g, "EXEC", "EXEC", "EXEC", "EXEC", "EXEC", "EXEC", "DISCARD"))
	if g.chance(25) {
		g.strikeDuring(oneOf(g, PowerCut, FullDisk))
	}
}

// volatileKeys starts afresh with keys that have a deadline, and takes some deadlines away again.
// Otherwise the server would soon be full of keys that it may not evict.
func (g *generator) volatileKeys() {
	del := g.form(func(s *spec) bool { return s.name() == "DEL" })
	g.steps = append(g.steps, Step{Client: "A", Args: append([]string{"DEL"}, allKeys...), spec: del, keys: allKeys})
	for range g.setup.MaxKeys + 2 {
		g.moveOn()
		g.sendWith("A", creates)
		g.sendNamed("A", "PEXPIRE <key> <millis>")
		switch g.IntN(6) {
		case 0:
			g.sendNamed("A", "PERSIST")
		case 1:
			g.send("A", g.form(func(s *spec) bool { return s.traits&blind != 0 }))
		}
	}
}

// overflow sets more keys than the limit allows.
func (g *generator) overflow() {
	g.family = strs
	for _, i := range g.Perm(len(allKeys))[:g.setup.MaxKeys+1] {
		g.key = allKeys[i]
		g.sendWith("A", blind)
	}
	g.moveOn()
}

// together has the steps from first on sent in one packet.
func (g *generator) together(first int) {
	for i := first; i < len(g.steps); i++ {
		g.steps[i].Delivery = Together
	}
}

// interfere may change the current key behind a watcher's back, or have it evicted.
func (g *generator) interfere(client Client) {
	if g.setup.Policy == "" || g.chance(50) {
		g.work(client, g.IntN(3))
		return
	}
	for range g.setup.MaxKeys + 1 {
		g.moveOn()
		g.sendWith(client, creates)
	}
}

func (g *generator) waiters() {
	if g.chance(60) {
		g.sendNamed("A", "DEL <key>")
	}
	if g.family == streams {
		g.sendNamed("A", "XGROUP CREATE <key> <group> 0|0|$ MKSTREAM")
		g.sendNamed("A", "XREADGROUP GROUP <group> <consumer> STREAMS")
	}
	if g.chance(30) { // the write runs when the wait is over
		first := len(g.steps)
		g.sendWith("A", timesOut)
		g.together(first)
		g.sendWith("A", creates)
		g.maybeHappen(oneOf(g, Kill, PowerCut))
		return
	}
	for _, client := range []Client{"C", "D", "E", "F"}[oneOf(g, 0, 0, 2, 3):] {
		g.sendWith(client, blocks|byStory)
	}
	if g.chance(25) {
		g.transaction()
	}
	g.work("A", g.IntN(2))
	g.sendWith("A", creates)
	g.sendWith("A", creates)
}
