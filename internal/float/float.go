// Package float holds the facts about float64 on which thresholds rest.
package float

// Epsilon is the machine epsilon, 2⁻⁵²: the distance from 1 to the next float64.
const Epsilon = 0x1p-52
