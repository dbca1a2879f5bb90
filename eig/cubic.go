package eig

import "math"

// evenDiagonal is the least share of the diagonal's sum that each of its entries
// has in a matrix that is not graded.
const evenDiagonal = 0x1p-10

// suitsCubic reports whether Jacobi's method would be no more accurate than
// cubic. It is more so where the matrix is graded or falls into blocks.
func (m *small) suitsCubic(tinySquare float64) bool {
	a := &m.a
	x, y, z := math.Abs(a[0][0]), math.Abs(a[1][1]), math.Abs(a[2][2])
	least := evenDiagonal * (x + y + z)
	return x > least && y > least && z > least &&
		a[0][1]*a[0][1] > tinySquare && a[0][2]*a[0][2] > tinySquare && a[1][2]*a[1][2] > tinySquare
}

// cubic solves order 3 in closed form. One root of the characteristic
// polynomial is always well apart from the others, so it and its eigenvector
// are accurate. One rotation then solves the plane orthogonal to that vector.
func (m *small) cubic() {
	// B = A − mean·I. Taking differences first leaves it no trace, even by rounding.
	a := &m.a
	b01, b02, b12 := a[0][1], a[0][2], a[1][2]
	d01, d02, d12 := a[0][0]-a[1][1], a[0][0]-a[2][2], a[1][1]-a[2][2]
	b0, b1, b2 := (d01+d02)/3, (d12-d01)/3, -(d02+d12)/3
	mean := a[0][0] - b0

	// The eigenvalues of B are px, where 6p² = ‖B‖² and x³ − 3x = det B/p³.
	square := (b0*b0+b1*b1+b2*b2)/6 + (b01*b01+b02*b02+b12*b12)/3
	p := math.Sqrt(square)
	det := b0*(b1*b2-b12*b12) + b01*(2*b02*b12-b01*b2) - b02*b02*b1
	root := math.Copysign(p, det) * outerRoot(math.Abs(det)/(p*square))

	// Each column of the adjugate of B − root·I is a multiple of the vector.
	c0, c1, c2 := b0-root, b1-root, b2-root
	x, y, z := c1*c2-b12*b12, b02*b12-b01*c2, b01*b12-b02*c1
	yy, yz, zz := c0*c2-b02*b02, b01*b02-b12*c0, c0*c1-b01*b01
	if yy > x && yy > zz {
		x, y, z = y, yy, yz
	} else if zz > x {
		x, y, z = z, yz, zz
	}
	length := math.Copysign(math.Sqrt(x*x+y*y+z*z), z)
	x, y, z = x/length, y/length, z/length

	// u and w are the other columns of the reflector that maps it to −e₃.
	hx, hy := x/(1+z), y/(1+z)
	u0, u1, u2 := 1-hx*x, -hx*y, -x
	w0, w1, w2 := u1, 1-hy*y, -y
	bu0, bu1, bu2 := b0*u0+b01*u1+b02*u2, b01*u0+b1*u1+b12*u2, b02*u0+b12*u1+b2*u2
	uu, uw := u0*bu0+u1*bu1+u2*bu2, w0*bu0+w1*bu1+w2*bu2
	c, s, shift := 1.0, 0.0, 0.0
	if uw*uw > square*(negligible*negligible) {
		c, s, shift = rotation(uu+root/2, uw)
	}
	m.d[0], m.d[1], m.d[2] = mean+root, mean+(uu+shift), mean-(root+uu+shift)
	v, u, w := m.row(0), m.row(1), m.row(2)
	v[0], v[1], v[2] = x, y, z
	u[0], w[0] = rotate(u0, w0, c, s)
	u[1], w[1] = rotate(u1, w1, c, s)
	u[2], w[2] = rotate(u2, w2, c, s)
}

// outerRoot returns the largest root of x³ − 3x = t, for t from 0 to 2. The chord
// is within 0.014 of it, and each of Halley's steps cubes the error.
func outerRoot(t float64) float64 {
	const atZero = 1.7320508075688772 // √3
	x := atZero + (1-atZero/2)*t
	for range 2 {
		f, slope := x*(x*x-3)-t, 3*(x*x-1)
		x -= f * slope / (slope*slope - 3*x*f)
	}
	return x
}
