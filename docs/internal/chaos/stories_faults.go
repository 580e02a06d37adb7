package chaos

// The stories in which a server works on its files, or a fault strikes.

// upkeep has a server rewrite its log or save, in the middle of other work.
func (g *generator) upkeep() {
	switch {
	case g.theme == aboutSnapshots && g.chance(60):
		g.backgroundSave()
	case g.theme == aboutSnapshots:
		g.sendNamed("A", "SAVE")
	case g.theme == aboutReplicas && g.chance(30):
		g.send(OnReplica, g.form(func(s *spec) bool { return s.traits&writes != 0 && s.traits&byStory == 0 }))
		g.sendWith(OnReplica, writes)
		g.happen(catchUp)
		return
	case g.theme == aboutReplicas && g.chance(50):
		g.sendNamed(OnReplica, oneOf(g, "BGREWRITEAOF", "BGREWRITEAOF", "SAVE", "BGSAVE"))
		return
	case g.setup.Fsync == "":
		return
	case g.chance(25):
		g.sendNamed("A", oneOf(g, "SAVE", "BGSAVE"))
	default:
		g.sendNamed("A", "BGREWRITEAOF")
	}
	if g.chance(30) {
		g.strikeDuring(oneOf(g, PowerCut, PowerCut, FullDisk))
	}
}

// backgroundSave sends writes in the same packet as BGSAVE, so that they run before it is done.
func (g *generator) backgroundSave() {
	first := len(g.steps)
	g.sendNamed("A", "BGSAVE")
	if g.setup.Policy != "" {
		g.overflow()
	}
	for range 4 {
		g.work("A", 2)
		g.moveOn()
	}
	g.together(first)
	if g.chance(80) {
		g.happen(saveEnds)
	}
	g.fault()
}

// strikeDuring lets a fault of the disk strike during the latest command.
func (g *generator) strikeDuring(fault Fault) {
	if last := len(g.steps) - 1; last >= 0 && g.steps[last].Fault == "" && g.allowed(fault) {
		g.steps[last].Fault = fault
	}
}

func (g *generator) fault() {
	faults := g.subject.faultsOf(g.theme)
	if len(faults) == 0 {
		if g.chance(15) {
			g.happen(inspection)
		}
		return
	}
	fault := oneOf(g, faults...)
	if g.plan.Fault != "" {
		fault = g.plan.Fault
	}
	switch {
	case fault == SlowReader && g.chance(80): // it takes long
	case fault == FailedSync && g.setup.Fsync == "everysec":
		g.family = strs
		g.sendWith("A", blind)
		g.strikeDuring(fault)
		g.moveOn()
	case fault == FullDisk, fault == FailedSync, fault == PowerCut && g.chance(25):
		g.sendWith("A", writes)
		g.strikeDuring(fault)
	case fault == NoRoom:
		g.crowdedDisk()
	case fault == PowerCut && g.setup.Fsync == "everysec" && g.waits < 2:
		g.waits++
		if g.waits == 1 {
			g.sendNamed("A", "BGREWRITEAOF")
		}
		g.sendNamed("A", "DEL <key>")
		g.sendWith("A", creates)
		g.happen(syncPasses)
		g.happen(fault)
	case fault == Lag:
		g.laggingReplica()
	case g.theme == aboutReplicas && g.chance(60):
		g.happen(catchUp)
		g.happen(fault)
	default:
		g.happen(fault)
	}
}

// crowdedDisk has a rewrite or a save fail, with writes around it that must not suffer.
func (g *generator) crowdedDisk() {
	first := len(g.steps)
	g.sendWith("A", creates)
	g.sendWith("A", writes)
	if g.setup.Fsync == "" {
		g.sendNamed("A", "SAVE")
	} else {
		g.sendNamed("A", "BGREWRITEAOF")
	}
	g.strikeDuring(NoRoom)
	g.together(first)
	g.work("A", g.IntN(3))
	g.happen(Kill)
}

// laggingReplica lets the primary work on while its replica hears nothing.
func (g *generator) laggingReplica() {
	doomed := g.chance(40)
	if doomed {
		g.doom()
	}
	g.happen(catchUp)
	g.happen(Lag)
	if doomed {
		g.reprieve(60)
		g.happen(timePasses)
	} else {
		g.work("A", 2)
		g.transaction()
	}
	switch g.IntN(4) {
	case 0:
		g.sendWith("B", creates)
		g.maybeHappen(KillReplica)
	case 1:
		g.maybeHappen(Cut)
	default:
		g.sendNamed(OnReplica, "BGREWRITEAOF")
	}
	g.sendNamed("A", "WAIT")
	if g.chance(75) {
		g.happen(catchUp)
	}
	if g.chance(50) {
		g.maybeHappen(Promotion)
		g.maybeHappen(Kill)
	}
}

// ending checks what the last steps have left behind.
func (g *generator) ending() {
	g.happen(inspection)
	g.happen(nothingSent)
	switch g.theme {
	case aboutReplicas:
		g.happen(catchUp)
		g.maybeHappen(Promotion)
	case aboutSnapshots:
		g.sendNamed("A", "SAVE")
	}
	g.maybeHappen(Kill)
}
