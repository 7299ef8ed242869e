import type { JSX } from 'preact';
import type { TableCell, HeatCell } from '../views/table';
import { PartitionChips } from './partition-chips';

/** These cells mean that there is no value, and are greyed out. */
const NO_VALUE_TEXTS = ['none', 'unknown', '–'];

export function CellView({ cell }: { cell: TableCell }): JSX.Element {
  if (typeof cell === 'string') return <span class={NO_VALUE_TEXTS.includes(cell) ? 'muted' : ''}>{cell}</span>;
  if ('partitions' in cell) return <PartitionChips {...cell} />;
  if ('heat' in cell) return <HeatStrip {...cell} />;
  return (
    <span class="load">
      <span class="track" aria-hidden>
        <span class="bar" style={{ width: `${100 * Math.min(cell.share, 1)}%` }} />
      </span>
      {cell.text}
    </span>
  );
}

/** A heat map is drawn as a CSS gradient, so a row costs the same however many partitions it has. */
function HeatStrip({ heat, highlight, text }: HeatCell): JSX.Element {
  const gradient = (colour: string, isWanted: (level: number) => boolean): string => {
    const shades = heat.map((level) => (isWanted(level) ? 30 + 10 * Math.round(7 * Math.abs(level)) : 0));
    // Each colour stop costs the browser time, so neighbouring bins of the same shade share one stop.
    const stops = shades.flatMap((shade, i) =>
      shade === shades[i + 1]
        ? []
        : `color-mix(in srgb, var(${colour}) ${shade}%, transparent) 0 ${((100 * (i + 1)) / heat.length).toFixed(1)}%`,
    );
    return `linear-gradient(to right, ${stops.join()})`;
  };
  const hasHighlight = heat.some((level) => level < 0);
  const layers = [
    hasHighlight ? gradient('--tone', (level) => level < 0) : 'none',
    gradient('--vscode-charts-blue', (level) => level > 0),
  ];
  const label = `${text}${hasHighlight ? `, some of them ${highlight}` : ''}. Filter to see them one by one.`;
  return (
    <span
      class={`heat ${highlight ?? ''}`}
      role="img"
      aria-label={label}
      title={label}
      style={{ backgroundImage: layers.join() }}
    />
  );
}
