package disk

import (
	"maps"
	"math/rand/v2"
	"slices"

	"example.com/redigo/docs/internal/disk/recorder"
)

// model is a file system that knows what has been synced.
type model struct {
	// names[0] is durable. Each later one is the directory after one more change.
	names []map[string]*inode
	open  map[int]*inode // by descriptor; nil for a directory
}

// inode is a file, whatever its name.
type inode struct {
	durable []byte
	pending []recorder.Op // the writes and truncations since the last sync
}

// replay returns the file system that ops make of some durable files.
func replay(atStart map[string][]byte, ops []recorder.Op) *model {
	names := map[string]*inode{}
	for name, data := range atStart {
		names[name] = &inode{durable: data}
	}
	m := &model{names: []map[string]*inode{names}, open: map[int]*inode{}}
	for _, op := range ops {
		m.apply(op)
	}
	return m
}

func (m *model) current() map[string]*inode {
	return m.names[len(m.names)-1]
}

// changeNames returns a copy of the directory, which is the current one from now on.
func (m *model) changeNames() map[string]*inode {
	m.names = append(m.names, maps.Clone(m.current()))
	return m.current()
}

func (m *model) apply(op recorder.Op) {
	file := m.open[op.File]
	switch op.Kind {
	case recorder.Opened:
		if m.current()[op.Path] == nil && !op.IsDir {
			m.changeNames()[op.Path] = &inode{}
		}
		m.open[op.File] = m.current()[op.Path]
	case recorder.Wrote, recorder.Truncated:
		file.pending = append(file.pending, op)
	case recorder.Synced:
		if file == nil {
			m.names = m.names[len(m.names)-1:]
		} else {
			file.durable, file.pending = file.after(file.pending), nil
		}
	case recorder.Renamed:
		if moved := m.current()[op.Path]; moved != nil {
			delete(m.changeNames(), op.Path)
			m.current()[op.To] = moved
		}
	case recorder.Removed:
		delete(m.changeNames(), op.Path)
	}
}

// after returns the file's durable bytes, changed by ops.
func (f *inode) after(ops []recorder.Op) []byte {
	data := slices.Clone(f.durable)
	for _, op := range ops {
		end := int(op.Offset) + len(op.Data)
		data = append(data, make([]byte, max(end-len(data), 0))...)
		copy(data[op.Offset:], op.Data)
		if op.Kind == recorder.Truncated {
			data = data[:end]
		}
	}
	return data
}

// torn returns the file's bytes if the disk has stopped at a random place in the pending ones.
func (f *inode) torn(luck *rand.Rand) []byte {
	if len(f.pending) == 0 {
		return f.durable
	}
	kept := slices.Clone(f.pending[:1+luck.IntN(len(f.pending))])
	last := &kept[len(kept)-1]
	last.Data = last.Data[:luck.IntN(len(last.Data)+1)]
	return f.after(kept)
}

// survivors returns the files that are left after a power cut.
func (m *model) survivors(loss Loss, luck *rand.Rand) map[string][]byte {
	names := m.names[0]
	switch loss {
	case LosesBytes:
		names = m.current()
	case LosesSome:
		names = m.names[luck.IntN(len(m.names))]
	}
	files := map[string][]byte{}
	for _, name := range slices.Sorted(maps.Keys(names)) { // in order, so that luck repeats
		files[name] = names[name].durable
		if loss == LosesSome {
			files[name] = names[name].torn(luck)
		}
	}
	return files
}

func (m *model) files() (files []File) {
	for _, name := range slices.Sorted(maps.Keys(m.current())) {
		f := m.current()[name]
		durable := len(f.durable)
		for _, op := range f.pending {
			durable = min(durable, int(op.Offset))
		}
		files = append(files, File{name, len(f.after(f.pending)), durable, m.names[0][name] == f})
	}
	return files
}
