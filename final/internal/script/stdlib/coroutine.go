package stdlib

import "example.com/redigo/internal/script/lua"

func openCoroutine(t *lua.Thread) {
	t.OpenLibrary("coroutine", lua.Library{
		"resume": resume, "running": running, "wrap": wrap, "yield": lua.Yield,
		"create": func(t *lua.Thread) int { return t.Return(t.NewThread(1).Value()) },
		"status": func(t *lua.Thread) int { return t.Return(lua.String(t.Status(threadArg(t)))) },
	})
}

func threadArg(t *lua.Thread) *lua.Thread {
	if t.Arg(1).Thread() == nil {
		t.ArgError(1, "coroutine expected")
	}
	return t.Arg(1).Thread()
}

func resume(t *lua.Thread) int {
	results, failure := t.Resume(threadArg(t), t.Args()[1:])
	if failure != nil {
		return t.Return(lua.False, failure.Value)
	}
	return succeeded(t, results)
}

func wrap(t *lua.Thread) int {
	co := t.NewThread(1)
	return t.Return(t.NewFunction(func(t *lua.Thread) int {
		results, failure := t.Resume(co, t.Args())
		if failure != nil {
			return throwAt(t, failure.Value, 1)
		}
		return results
	}, co.Value()))
}

func running(t *lua.Thread) int {
	if t == t.Main {
		return t.Return(lua.Nil)
	}
	return t.Return(t.Value())
}
