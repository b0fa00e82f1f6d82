package decode

// CountComputed adds 1 to *n whenever the careful engine computes a field, as a
// measure of its work that does not depend on the clock.
func (p *Plan) CountComputed(n *int) { p.source.Program().OnCompute(func() { *n++ }) }
