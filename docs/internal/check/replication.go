package check

// Chapter 18.

var (
	badReplconf = newHint(18, "Checkpoint 1: A full sync",
		"A replica sends REPLCONF before PSYNC, with one or more options and their values. Answer +OK.")
	badFullSync = newHint(18, "Checkpoint 1: A full sync",
		"Answer PSYNC with +FULLRESYNC, the stream's ID and its offset. Then send $, the snapshot's length, CRLF and the snapshot.")
	snapshotEndsInCRLF = newHint(18, "Checkpoint 1: A full sync",
		"The snapshot is not a bulk string: no CRLF follows it. The very next byte belongs to the stream.")
	writesNotSent = newHint(18, "Checkpoint 1: A full sync",
		"Append each write to the output buffer of every replica, and wake that replica. The poller has no event for it.")
	streamsRequests = newHint(18, "Checkpoint 1: A full sync",
		"A replica must get what the log gets: each change once, as its effect, and no read. Send the stream from propagate.")
	streamSplitsTransaction = newHint(18, "Checkpoint 1: A full sync",
		"A replica must get a transaction's effects once, between MULTI and EXEC, as the log does.")
	syncLosesWrites = newHint(18, "Checkpoint 1: A full sync",
		"Each write must be in the snapshot or in the stream after it, and never in both. The replica's stream starts at the instant of its snapshot.")
	expiryNotSent = newHint(18, "Checkpoint 2: A link that is never silent",
		"When a key expires, the replicas need a DEL at once. Run active expiry before the loop serves the woken clients.")
	badPrimaryOffset = newHint(18, "Checkpoint 1: A full sync",
		"All replicas share one stream, and its offset counts bytes. +FULLRESYNC names the offset at which the snapshot was taken.")
	badReplicationInfo = newHint(18, "Checkpoint 7: Apply it on the loop",
		"INFO replication must give the role and connected_slaves. On a replica, master_link_status is up only while it follows the stream.")
	departedReplica = newHint(18, "Checkpoint 1: A full sync",
		"A replica that has left still counts. Forget it when its session closes.")
	ackIsAnswered = newHint(18, "Checkpoint 1: A full sync",
		"REPLCONF ACK gets no reply. The replica would take one for a part of the stream.")
	badWaitForReplicas = newHint(18, "Checkpoint 4: WAIT",
		"WAIT blocks only its own client. When its timeout runs out, the reply is the number of replicas that have confirmed.")
	waitCountsLaggards = newHint(18, "Checkpoint 4: WAIT",
		"WAIT may count a replica only when that has confirmed the offset at which the WAIT began.")
	waitDoesNotAsk = newHint(18, "Checkpoint 4: WAIT",
		"A WAIT that blocks must put REPLCONF GETACK * into the stream. Otherwise Redis confirms only once a second.")
	waitNeverWoken = newHint(18, "Checkpoint 4: WAIT",
		"After each ACK, answer every WAIT that has enough replicas now, and wake its client.")
	doesNotResume = newHint(18, "Checkpoint 3: Resume after a cut",
		"Answer +CONTINUE if the backlog has all that the replica missed, even if that is nothing. Keep filling the backlog while no replica is connected.")
	resumesAtWrongByte = newHint(18, "Checkpoint 3: Resume after a cut",
		"After +CONTINUE, send exactly the missed bytes. PSYNC names the next byte and counts from 1, so the replica's offset is one less.")
	resumesOtherStream = newHint(18, "Checkpoint 3: Resume after a cut",
		"An offset means nothing in another stream. If the ID is not yours, answer with a full sync.")
	resumesOutsideBacklog = newHint(18, "Checkpoint 3: Resume after a cut",
		"The backlog keeps only about the last megabyte. An offset before its start or after its end needs a full sync.")

	badHandshake = newHint(18, "Checkpoint 6: The link",
		"After REPLICAOF, connect to the primary. Send REPLCONF listening-port with the server's own port, read the answer, and send PSYNC.")
	linkBlocksLoop = newHint(18, "Checkpoint 6: The link",
		"The event loop must not wait for the primary. Connect and read on a goroutine of the link's own.")
	snapshotNotLoaded = newHint(18, "Checkpoint 6: The link",
		"Skip the empty lines that a primary sends while it makes its snapshot. Then read exactly the announced bytes, and wake the loop to load them.")
	keepsOwnKeys = newHint(18, "Checkpoint 7: Apply it on the loop",
		"A full sync replaces all data. Delete the keys that the replica had before.")
	losesFirstCommands = newHint(18, "Checkpoint 6: The link",
		"The first commands may arrive with the snapshot. Read no CRLF after it, and read the stream from the same buffered reader.")
	runsLinkCommands = newHint(18, "Checkpoint 5: Cut the stream into commands",
		"SELECT 0, PING and REPLCONF are only about the link. Do not run them.")
	streamCutBadly = newHint(18, "Checkpoint 5: Cut the stream into commands",
		"A read may end anywhere in a command. Keep the bytes that are not parsed yet for the next read.")
	answersPrimary = newHint(18, "Checkpoint 6: The link",
		"The primary's commands get no replies. A replica sends only REPLCONF ACK.")
	badReplicaOffset = newHint(18, "Checkpoint 6: The link",
		"A replica's offset starts at the one in +FULLRESYNC, and grows by the bytes of each command that it has applied. Confirm it with REPLCONF ACK.")
	linkCommandsUncounted = newHint(18, "Checkpoint 5: Cut the stream into commands",
		"SELECT, PING and REPLCONF change no key, but their bytes count in the offset too.")
	replicaTakesWrites = newHint(18, "Checkpoint 8: Only the primary decides",
		"A replica must answer every client's write with -READONLY. It still serves reads, and still runs the primary's writes.")
	neverReconnects = newHint(18, "Checkpoint 6: The link",
		"When the link breaks, wait for a moment and connect again.")
	badPsyncOffset = newHint(18, "Checkpoint 6: The link",
		"Keep the stream's ID and offset through a cut. PSYNC names the next byte, which is the offset plus 1.")
	countsUnfinishedCommand = newHint(18, "Checkpoint 5: Cut the stream into commands",
		"Count a command's bytes only when it has been applied. After a cut, drop the unfinished command: the primary sends it again.")
	countsUnfinishedTransaction = newHint(18, "Checkpoint 5: Cut the stream into commands",
		"Hold a transaction back until its EXEC, and count its bytes only then. After a cut, the primary sends it again from MULTI.")
	trustsCutSnapshot = newHint(18, "Checkpoint 6: The link",
		"Keep the old data, ID and offset until the whole snapshot has arrived and is loaded.")
	asksForSnapshotAgain = newHint(18, "Checkpoint 7: Apply it on the loop",
		"The next snapshot would be just as unreadable, and each one is costly for the primary. Keep the old data, and return an error that wraps ErrCannotApply.")
	showsExpiredKeys = newHint(18, "Checkpoint 8: Only the primary decides",
		"A replica must hide an expired key from its clients, even before the primary's DEL arrives.")
	replicaExpiresKeys = newHint(18, "Checkpoint 8: Only the primary decides",
		"Only the primary deletes an expired key. A replica just hides it, and the primary's commands must still find it.")
	dropsExpiredOnLoad = newHint(18, "Checkpoint 7: Apply it on the loop",
		"A replica must load the snapshot's expired keys too, because a later command of the primary may still save them.")
	badPromotion = newHint(18, "Checkpoint 7: Apply it on the loop",
		"REPLICAOF NO ONE must close the link, keep the data, and let clients write again.")
	promotedKeepsExpired = newHint(18, "Checkpoint 8: Only the primary decides",
		"After REPLICAOF NO ONE, nobody else will send a DEL. The server must delete expired keys itself again.")
)

var replicationChecks = []Check{
	{
		"A full sync", "After `REPLCONF`, `PSYNC ? -1` gets `+FULLRESYNC` with an ID and an offset, a snapshot of the keys with no CRLF after it, and then each later write, but no read and no command that failed.",
		badFullSync, sendsFullSync,
	},
	{
		"Writes during a sync", "Each of 1,500 writes before, during and after a `PSYNC` is either in the snapshot or in the stream, once.",
		syncLosesWrites, writesDuringSync,
	},
	{
		"A stream of effects", "A replica gets `SREM` for `SPOP`, a deadline for the lifetime in `EXPIRE` or `SET`, and a transaction between `MULTI` and `EXEC`.",
		streamsRequests, streamsEffects,
	},
	{
		"Expiry on the primary", "When a key expires on an idle server, its replica gets a `DEL`.",
		expiryNotSent, streamsExpiry,
	},
	{
		"Two replicas", "Replicas that join at different times agree on the ID and on the offset of a write, and `INFO replication` says `role:master` and counts them in `connected_slaves` until they leave.",
		anyOf(bytesOutsideOffset, badPrimaryOffset), countsOffsets,
	},
	{
		"WAIT", "`WAIT` blocks only its client, sends `REPLCONF GETACK`, and ends when enough replicas have confirmed the last write or else at its timeout, with their number, while `REPLCONF ACK` gets no reply.",
		badWaitForReplicas, waitsForReplicas,
	},
	{
		"Resuming from the backlog", "After a cut, `PSYNC` with the ID and the next byte gets `+CONTINUE`, exactly the missed writes, if any, and then the new ones, also once the stream is several megabytes long.",
		doesNotResume, resumesFromBacklog,
	},
	{
		"When a replica cannot resume", "`PSYNC` gets a full sync for an unknown ID, an offset that the stream has not reached, or one that is 5 MB behind.",
		resumesOtherStream, refusesToResume,
	},
	{
		"Becoming a replica", "After `REPLICAOF`, the server goes on serving, sends its `listening-port` and `PSYNC`, skips empty lines, and replaces its keys with the snapshot's, and `INFO replication` says `role:slave` with a `master_link_status` of `down` and then `up`.",
		badHandshake, withPrimary(loadsFullSync),
	},
	{
		"Commands behind the snapshot", "A replica applies a command that shares a packet with the snapshot, and goes on after `SELECT 0` and `PING`.",
		losesFirstCommands, withPrimary(followsInOnePacket),
	},
	{
		"A replica's offset", "A replica answers `REPLCONF GETACK` with `REPLCONF ACK` and an offset that counts `SELECT`, `PING` and earlier `GETACK`s too, and replies to nothing else.",
		badReplicaOffset, withPrimary(confirmsOffsets),
	},
	{
		"A stream in pieces", "A replica applies and counts a command that arrives one byte at a time, and one of 300 KB.",
		streamCutBadly, withPrimary(followsSplitStream),
	},
	{
		"Read-only", "A replica serves reads, and answers writes to strings, deadlines, sets, lists, sorted sets and streams with `-READONLY`.",
		replicaTakesWrites, withPrimary(refusesWrites),
	},
	{
		"Cuts in the stream", "After a cut between commands, inside a command or inside a transaction, a replica connects again, asks for the first byte that it has not applied, and applies each write once.",
		badPsyncOffset, withPrimary(resumesAfterCuts),
	},
	{
		"A cut in the snapshot", "A replica whose snapshot is cut short keeps its data, does not ask to resume the new stream, and loads the next snapshot.",
		trustsCutSnapshot, withPrimary(survivesCutSnapshot),
	},
	{
		"An unreadable snapshot", "A replica whose snapshot has a record of an unknown type keeps its data, says `master_link_status:down`, and does not connect again.",
		asksForSnapshotAgain, withPrimary(givesUpOnUnreadableSnapshot),
	},
	{
		"Expiry on a replica", "A replica hides expired keys, from the stream or the snapshot, but keeps them, so that the primary's `PERSIST` brings them back.",
		replicaExpiresKeys, withPrimary(hidesExpiredKeys),
	},
	{
		"Promotion", "After `REPLICAOF NO ONE`, the server closes the link, keeps its data, says `role:master`, takes writes and deletes expired keys.",
		badPromotion, withPrimary(takesOver),
	},
}
