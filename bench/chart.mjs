// The results as a bar chart.

/**
 * @param {{ name: string, ratio: number }[]} rows
 * @returns {string} SVG, on a logarithmic axis
 */
export function chart(rows) {
  const bottom = 44 + rows.length * 22;
  const decades = Math.max(2, Math.log10(Math.max(...rows.map(({ ratio }) => ratio))));
  const x = (/** @type {number} */ ratio) => Math.round(300 + (400 / decades) * Math.log10(ratio));
  const grid = [1, 10, 100].map(
    (ratio) =>
      `<path d="M${x(ratio)} 38V${bottom}" stroke="#ccd3d9"/><text x="${x(ratio)}" y="${bottom + 16}" text-anchor="middle">${ratio}×</text>`,
  );
  const bars = rows.map(({ name, ratio }, i) => {
    const y = 54 + i * 22;
    return `<text x="260" y="${y + 4}" text-anchor="end">${name}</text>
<path d="M${x(1)} ${y}H${x(ratio)}" stroke="#3b82b8" stroke-width="13"/>
<text x="${x(Math.max(ratio, 1)) + 7}" y="${y + 4}">${ratio < 9.95 ? ratio.toFixed(1) : Math.round(ratio)}×</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="760" height="${bottom + 28}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#22303c">
<rect width="100%" height="100%" fill="#fff"/>
<text x="380" y="22" text-anchor="middle" font-size="14">tile_render: times as fast as the usual ST_AsMVT query</text>
${[...grid, ...bars].join("\n")}
</svg>
`;
}
