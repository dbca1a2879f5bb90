// Package psdtls fits a symmetric positive semidefinite X to DX ≈ T when both D
// and T are noisy, after Bagherpour and Mahdavi-Amiri, "Efficient algorithms
// for positive semi-definite total least squares problems, minimum rank problem
// and correlation matrix computation".
//
// D and T are m×n, with one measurement a row. For X = YS²Yᵀ of rank r, with
// YᵀY = I and S diagonal, the error is
//
//	E = ‖DYS − TYS⁻¹‖².
//
// Two other measures usually say more: the residual ‖DX−T‖, and the distance, which
// is the least ‖[ΔD ΔT]‖ for which (D+ΔD)X = T+ΔT, and equals ‖(DX−T)(I+X²)^(−½)‖.
// Norms are Frobenius.
//
// [Solve] minimises one of the three at a given rank, or chooses the rank by the
// distance and a price for each rank. E cannot choose it, because its minimum never
// falls as the rank grows. [MinRank] finds the least rank that meets a bound, and
// [Correlation] fits a correlation matrix. E is minimised globally at ranks 1 and n.
// Otherwise the problem is not convex, and the answer is a stationary point.
//
// If T is rank deficient, the search for the least E or for the rank confines X to
// the row space of T, where every exact solution lies. Outside it a scale in S would
// go to zero.
package psdtls
