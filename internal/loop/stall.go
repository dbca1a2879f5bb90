package loop

// Stall notices when rounding keeps a gap from closing.
type Stall struct {
	mark float64 // the gap when it last halved
	age  int     // iterations since then
	seen int
}

// Stalled takes each iteration's gap, and an estimate of the part of it that
// is rounding error. The further the gap is above that, and the slower the
// method has been, the longer it may fail to halve.
func (s *Stall) Stalled(gap, floor float64) bool {
	s.seen++
	if s.seen == 1 || gap < s.mark/2 {
		s.mark, s.age = gap, 0
		return false
	}
	s.age++
	const (
		near = 1e2 // the estimate is often this far too low
		far  = 1e6 // and a gap further above it is taken for slowness
	)
	return gap <= floor && s.age >= 2 ||
		gap <= near*floor && s.age >= 8+s.seen/8 ||
		gap <= far*floor && s.age >= 100+s.seen/2
}
