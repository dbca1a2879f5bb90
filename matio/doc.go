// Package matio reads and writes real and complex matrices as MATLAB, Octave,
// NumPy, R and spreadsheets save them.
//
// [Open] and [Read] recognise the format by its content: delimited text, .xlsx,
// JSON, a pasted [1 2; 3 4], NumPy .npy and .npz, Matrix Market, MATLAB .mat of
// level 4 or 5, and Octave's text format, with or without gzip. [Write] and
// [WriteFile] give files that read back bit for bit.
//
// [File.Matrix] returns every number of a table. [File.MatrixAs] uses what the
// matrix is for, to skip a time column or to mirror a triangle, and
// [File.Select] takes columns from a table that also has text and gaps.
//
// A matrix that is returned is not empty, and all its entries are finite, but
// for the NaN with which some values of [Kind] mark a free entry.
// Whatever was skipped on the way, such as a header or an index column, is
// listed in [Matrix.Notes]. Where a file can be read in two ways and neither is
// clearly meant, reading fails with an [*Error] that names the option that
// settles it. Time and memory are linear in the sizes of the file and the
// matrix, and [Options.MaxBytes] bounds both.
package matio
