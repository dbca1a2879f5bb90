/** @import { Flat } from "../lib/procrustes.js" */

/**
 * Returns Aᵢⱼ/√|AᵢᵢAⱼⱼ| within ±1, which does not depend on the variables' units.
 * @param {Flat} matrix
 * @returns {Flat}
 */
export function overDiagonal({ rows: n, data }) {
  const roots = Array.from({ length: n }, (_, i) => Math.sqrt(Math.abs(data[i * n + i])));
  const scaled = data.map((value, k) => value && Math.max(-1, Math.min(1, value / roots[Math.floor(k / n)] / roots[k % n])));
  return { rows: n, cols: n, data: scaled };
}
