import type { JSX } from 'preact';
import type { Cell, Heat } from '../views/sheet';
import { PartitionChips } from './partition-chips';

const ABSENT = ['none', 'unknown', '–'];

export function CellView({ cell }: { cell: Cell }): JSX.Element {
  if (typeof cell === 'string') return <span class={ABSENT.includes(cell) ? 'muted' : ''}>{cell}</span>;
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

/** One gradient, so that a row costs the same however many partitions it has. A marked stretch is taller too. */
function HeatStrip({ heat, mark, text }: Heat): JSX.Element {
  const gradient = (colour: string, isWanted: (level: number) => boolean): string => {
    const shades = heat.map((level) => (isWanted(level) ? 30 + 10 * Math.round(7 * Math.abs(level)) : 0));
    // The browser's work grows with the stops, so a run of one shade has one.
    const stops = shades.flatMap((shade, i) =>
      shade === shades[i + 1]
        ? []
        : `color-mix(in srgb, var(${colour}) ${shade}%, transparent) 0 ${((100 * (i + 1)) / heat.length).toFixed(1)}%`,
    );
    return `linear-gradient(to right, ${stops.join()})`;
  };
  const isMarked = heat.some((level) => level < 0);
  const layers = [
    isMarked ? gradient('--tone', (level) => level < 0) : 'none',
    gradient('--vscode-charts-blue', (level) => level > 0),
  ];
  const label = `${text}${isMarked ? `, ${mark} here and there` : ''}. Filter to see them one by one.`;
  return (
    <span
      class={`heat ${mark ?? ''}`}
      role="img"
      aria-label={label}
      title={label}
      style={{ backgroundImage: layers.join() }}
    />
  );
}
