const [LABELS, UNIT, ROW, TOP] = [270, 260, 26, 56];

const escape = (text) => text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);

/** An SVG bar for each row's ratio, with a mark at its target and a line where the fastest peer is. */
export function drawChart(rows) {
  const width = Math.ceil(LABELS + UNIT * Math.max(1.5, ...rows.map(({ ratio }) => ratio)) + 60);
  const height = TOP + ROW * rows.length + 12;
  const x = (ratio) => Math.round(LABELS + UNIT * ratio);
  const bars = rows.map(({ title, ratio, target }, index) => {
    const y = TOP + ROW * index;
    const colour = ratio > 1 ? '#c2410c' : ratio > target ? '#ca8a04' : '#15803d';
    return [
      `<text x="${LABELS - 10}" y="${y + 14}" text-anchor="end">${escape(title)}</text>`,
      `<rect x="${LABELS}" y="${y}" width="${x(ratio) - LABELS}" height="18" fill="${colour}"/>`,
      `<rect x="${x(target) - 1}" y="${y - 2}" width="2" height="22"/>`,
      `<text x="${width - 12}" y="${y + 14}" text-anchor="end">${ratio.toFixed(2)}</text>`,
    ].join('');
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    `<text x="12" y="22" font-weight="bold">bedeck's time over the fastest peer's. Shorter is better; a black mark is the target.</text>`,
    ...bars,
    `<path d="M${x(1)} ${TOP - 8}V${height - 8}" stroke="#555" stroke-dasharray="3"/>`,
    `<text x="${x(1)}" y="${TOP - 13}" text-anchor="middle" fill="#555">fastest peer</text>`,
    '</svg>\n',
  ].join('\n');
}
