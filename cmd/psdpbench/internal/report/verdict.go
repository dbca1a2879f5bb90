package report

import (
	"encoding/json"
	"math"
	"slices"
)

const agrees = "agrees"

// Verdict returns a cell that says whether ours lies from lo to hi, the range that
// agrees with a paper. rule describes that range, as in "steps within a factor of
// 2". The cell is empty if any of the three numbers is NaN.
func Verdict(rule string, ours, lo, hi float64) Cell {
	c := Cell{Head: "verdict", Rule: rule}
	switch {
	case math.IsNaN(ours + lo + hi):
	case ours < lo:
		c.Text = "ours lower"
	case ours > hi:
		c.Text = "ours higher"
	default:
		c.Text = agrees
	}
	return c
}

// Differs reports whether the cell is a verdict other than agreement.
func (c Cell) Differs() bool { return c.Rule != "" && c.Text != "" && c.Text != agrees }

// Agreement counts the verdicts of an experiment.
type Agreement struct {
	Agree    int `json:"agree"`
	Compared int `json:"compared"`
	// Rules are the distinct rules of those verdicts.
	Rules []string `json:"rules,omitempty"`
}

// Agreement counts each verdict in the section's tables once.
func (s *Section) Agreement() (a Agreement) {
	for _, t := range s.Tables {
		for _, c := range slices.Concat(t.Rows...) {
			if c.Rule == "" || c.Text == "" {
				continue
			}
			if a.Compared++; !c.Differs() {
				a.Agree++
			}
			if !slices.Contains(a.Rules, c.Rule) {
				a.Rules = append(a.Rules, c.Rule)
			}
		}
	}
	return a
}

// MarshalJSON adds the agreement to the section's fields.
func (s *Section) MarshalJSON() ([]byte, error) {
	type fields Section // without this method
	return json.Marshal(struct {
		*fields
		Agreement Agreement `json:"agreement"`
	}{(*fields)(s), s.Agreement()})
}
