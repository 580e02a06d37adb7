package command

import (
	"bytes"

	"example.com/redigo/internal/bitmap"
	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/resp"
)

// fieldAction is what a step of BITFIELD does with its field.
type fieldAction uint8

const (
	getField fieldAction = iota
	setField
	incrementField
)

// fieldStep is one GET, SET or INCRBY of BITFIELD.
type fieldStep struct {
	action   fieldAction
	field    bitmap.Field
	operand  int64
	overflow bitmap.Overflow
}

// bitField is BITFIELD and BITFIELD_RO. The string grows to hold every field that
// is to be written, even if the write then fails.
func bitField(c *call) error {
	steps, err := parseFieldSteps(make([]fieldStep, 0, 8), c.args[1:])
	if err != nil {
		return err
	}
	spans, needed := spansWritten(make([]blob.Span, 0, 8), steps)
	if needed > 0 && c.spec.Flags&Write == 0 {
		return Error("ERR BITFIELD_RO only supports the GET subcommand")
	}
	c.reads = needed == 0
	entry, _, err := c.lookupString(c.args[0])
	if err != nil {
		return err
	}
	if needed > resp.MaxBulk { // Redis allows 8 bytes more, but our log could not hold the string
		return errTooLong
	}
	if needed == 0 {
		runFieldSteps(steps, entry.Bytes, c.out)
		return nil
	}
	c.event = effect.Unnamed // if every write fails, the string is only padded
	c.db.Edit(c.args[0], needed, spans, func(s []byte) bool {
		changed, wrote := runFieldSteps(steps, s, c.out)
		if wrote {
			c.event = "setbit"
		}
		return changed
	})
	return nil
}

// spansWritten appends the bytes that the writes among steps touch, and returns the
// length of string that they need.
func spansWritten(spans []blob.Span, steps []fieldStep) (_ []blob.Span, needed int) {
	for _, step := range steps {
		if step.action != getField {
			end := bitmap.BytesFor(step.field.End())
			spans = append(spans, blob.Span{From: int(step.field.Offset / 8), To: end})
			needed = max(needed, end)
		}
	}
	return spans, needed
}

// runFieldSteps replies with each step's result, and reports whether s has changed,
// and whether any step wrote to it.
func runFieldSteps(steps []fieldStep, s []byte, out *resp.Output) (changed, wrote bool) {
	out.Array(len(steps))
	for _, step := range steps {
		old := step.field.Get(s)
		value, ok := step.apply(old)
		if !ok {
			out.Null()
			continue
		}
		wrote = wrote || step.action != getField
		if value != old {
			step.field.Set(s, value)
			changed = true
		}
		if step.action == setField {
			out.Int(old)
		} else {
			out.Int(value)
		}
	}
	return changed, wrote
}

// apply returns the field's value after the step, or false if the step fails.
func (step fieldStep) apply(old int64) (int64, bool) {
	switch step.action {
	case setField:
		return step.field.Fit(step.operand, step.overflow)
	case incrementField:
		return step.field.Add(old, step.operand, step.overflow)
	default:
		return old, true
	}
}

// parseFieldSteps appends the steps in args. OVERFLOW applies to those after it.
func parseFieldSteps(steps []fieldStep, args [][]byte) ([]fieldStep, error) {
	overflow := bitmap.Wrap
	for len(args) > 0 {
		var err error
		switch {
		case Is(args[0], "overflow") && len(args) >= 2:
			overflow, err = parseOverflow(args[1])
			args = args[2:]
		case Is(args[0], "get") && len(args) >= 3:
			steps, err = appendFieldStep(steps, getField, overflow, args[1:3])
			args = args[3:]
		case Is(args[0], "set") && len(args) >= 4:
			steps, err = appendFieldStep(steps, setField, overflow, args[1:4])
			args = args[4:]
		case Is(args[0], "incrby") && len(args) >= 4:
			steps, err = appendFieldStep(steps, incrementField, overflow, args[1:4])
			args = args[4:]
		default:
			err = ErrSyntax
		}
		if err != nil {
			return nil, err
		}
	}
	return steps, nil
}

// appendFieldStep reads an encoding, an offset and, for a write, an operand.
func appendFieldStep(steps []fieldStep, action fieldAction, overflow bitmap.Overflow, args [][]byte) ([]fieldStep, error) {
	field, err := parseField(args[0], args[1])
	step := fieldStep{action: action, field: field, overflow: overflow}
	if err == nil && action != getField {
		step.operand, err = ParseInt(args[2])
	}
	return append(steps, step), err
}

// parseField reads an encoding such as i5 or u16, and an offset. An offset such as
// #3 counts in fields of that width.
func parseField(encoding, offset []byte) (field bitmap.Field, err error) {
	const errEncoding = Error("ERR Invalid bitfield type. Use something like i16 u8. Note that u64 is not supported but i64 is.")
	if len(encoding) == 0 || (encoding[0] != 'i' && encoding[0] != 'u') {
		return field, errEncoding
	}
	field.Signed = encoding[0] == 'i'
	width, ok := resp.ParseInt(encoding[1:])
	if !ok || width < 1 || width > 64 || (width == 64 && !field.Signed) {
		return field, errEncoding
	}
	field.Width = int(width)
	if index, ok := bytes.CutPrefix(offset, []byte("#")); ok {
		field.Offset, err = parseBitOffset(index, field.Width)
	} else {
		field.Offset, err = parseBitOffset(offset, 1)
	}
	return field, err
}

func parseOverflow(arg []byte) (bitmap.Overflow, error) {
	switch {
	case Is(arg, "wrap"):
		return bitmap.Wrap, nil
	case Is(arg, "sat"):
		return bitmap.Saturate, nil
	case Is(arg, "fail"):
		return bitmap.Fail, nil
	}
	return 0, Error("ERR Invalid OVERFLOW type specified")
}
