package resp

// Error appends an error.
func (o *Output) Error(message string) {
	o.Bytes = append(o.Bytes, '-')
	o.line(message)
}
