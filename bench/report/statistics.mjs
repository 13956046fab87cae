// A figure is `{ value, spread }`. The spread is a fraction of the value, or null where there was a single sample.

/** The median and half the interquartile range, which another program's burst of work moves less than a mean. */
export function summarize(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  const value = quantile(sorted, 0.5);
  const spread = sorted.length > 1 && value > 0 ? (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / 2 / value : null;
  return { value, spread, samples: sorted.length };
}

export function geometricMean(figures) {
  const value = Math.exp(figures.reduce((sum, figure) => sum + Math.log(figure.value), 0) / figures.length);
  const spread = combinedSpread(figures);
  return { value, spread: spread === null ? null : spread / figures.length };
}

export const divide = (a, b) => ({ value: a.value / b.value, spread: combinedSpread([a, b]) });

function combinedSpread(figures) {
  const spreads = figures.map((figure) => figure.spread);
  return spreads.includes(null) ? null : Math.hypot(...spreads);
}

function quantile(sorted, fraction) {
  const position = (sorted.length - 1) * fraction;
  const below = sorted[Math.floor(position)];
  return below + (sorted[Math.ceil(position)] - below) * (position % 1);
}
