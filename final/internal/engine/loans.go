package engine

import "example.com/redigo/internal/loan"

// lend returns copies of the arguments, which are overwritten when the loans end.
// An argument on offer to the store is not copied, since the store is meant to
// keep its blob. That is overwritten when its last holder releases it.
func (e *Engine) lend(loans *loan.Ledger, args [][]byte) [][]byte {
	lent := loans.LendAll(args)
	for i, arg := range args {
		if e.Store.IsOffered(arg) {
			lent[i] = arg
		}
	}
	return lent
}
