// The results as a bar chart.

/**
 * @param {{ name: string, peerName: string, ratio: number, atLeast: number }[]} rows
 * @returns {string} SVG, on a logarithmic axis
 */
export function chart(rows) {
  const bottom = 44 + rows.length * 22;
  const x = (/** @type {number} */ ratio) => Math.round(510 + 130 * Math.log10(ratio));
  const escape = (/** @type {string} */ text) =>
    text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const grid = [1, 10, 100].map(
    (ratio) =>
      `<path d="M${x(ratio)} 38V${bottom}" stroke="#ccd3d9"/><text x="${x(ratio)}" y="${bottom + 16}" text-anchor="middle">${ratio}×</text>`,
  );
  const bars = rows.map(({ name, peerName, ratio, atLeast }, i) => {
    const y = 54 + i * 22;
    return `<text x="460" y="${y + 4}" text-anchor="end">${escape(name)} <tspan fill="#66747f">against ${escape(peerName)}</tspan></text>
<path d="M${x(1)} ${y}H${x(ratio)}" stroke="#3b82b8" stroke-width="13"/><path d="M${x(atLeast)} ${y - 9}v18" stroke="#c2452d" stroke-width="2"/>
<text x="${x(Math.max(ratio, atLeast, 1)) + 7}" y="${y + 4}">${Number(ratio.toPrecision(ratio < 100 ? 2 : 3))}×</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="920" height="${bottom + 28}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#22303c">
<rect width="100%" height="100%" fill="#fff"/>
<text x="460" y="22" text-anchor="middle" font-size="14">Times as fast as the peer. Red marks are the least that we accept.</text>
${[...grid, ...bars].join("\n")}
</svg>
`;
}
