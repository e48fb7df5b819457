const [LABELS, UNIT, ROW, TOP] = [300, 260, 26, 56];

const escape = (text) => text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);

/** An SVG bar for each row's ratio, and a line where the fastest peer is. */
export function drawChart(rows) {
  const width = Math.ceil(LABELS + UNIT * Math.max(1.5, ...rows.map(({ ratio }) => ratio)) + 60);
  const height = TOP + ROW * rows.length + 12;
  const x = (ratio) => Math.round(LABELS + UNIT * ratio);
  const bars = rows.map(({ title, ratio }, index) => {
    const y = TOP + ROW * index;
    const colour = ratio > 1 ? '#c2410c' : '#15803d';
    return [
      `<text x="${LABELS - 10}" y="${y + 14}" text-anchor="end">${escape(title)}</text>`,
      `<rect x="${LABELS}" y="${y}" width="${x(ratio) - LABELS}" height="18" fill="${colour}"/>`,
      `<text x="${width - 12}" y="${y + 14}" text-anchor="end">${ratio.toFixed(2)}</text>`,
    ].join('');
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    `<text x="12" y="22" font-weight="bold">bedeck's time over the fastest peer's. Shorter is better.</text>`,
    ...bars,
    `<path d="M${x(1)} ${TOP - 8}V${height - 8}" stroke="#555" stroke-dasharray="3"/>`,
    `<text x="${x(1)}" y="${TOP - 13}" text-anchor="middle" fill="#555">fastest peer</text>`,
    '</svg>\n',
  ].join('\n');
}
