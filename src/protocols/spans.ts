/** Sequence numbers from `first` to before `end`. */
export interface Span {
  first: number;
  end: number;
}

/** Takes the numbers of `supplied` out of `spans`: what is left of them, and what was taken. */
export function strikeOut(spans: readonly Span[], supplied: Span): { left: Span[]; taken: Span[] } {
  const taken: Span[] = [];
  const left = spans.flatMap((span) => {
    const [first, end] = [Math.max(span.first, supplied.first), Math.min(span.end, supplied.end)];
    if (first >= end) return [span];
    taken.push({ first, end });
    const sides = [
      { first: span.first, end: first },
      { first: end, end: span.end },
    ];
    return sides.filter((rest) => rest.first < rest.end);
  });
  return { left, taken };
}

export function sizeOf(spans: readonly Span[]): number {
  return spans.reduce((sum, { first, end }) => sum + end - first, 0);
}
