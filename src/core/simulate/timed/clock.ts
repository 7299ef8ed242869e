import TinyQueue from 'tinyqueue';

/** Something that is due to happen. */
export interface Timer {
  readonly at: number;
  /** Timers that are due at the same time run in the order in which they were set. */
  readonly order: number;
  /** Null once the timer has run or has been cancelled. */
  action: (() => void) | null;
}

/** Simulated time, in seconds from the start of a run. It jumps from one timer to the next. */
export class Clock {
  now = 0;
  /** How many timers have yet to run. */
  pending = 0;
  private readonly queue = new TinyQueue<Timer>([], (a, b) => a.at - b.at || a.order - b.order);
  private timersSet = 0;

  /** A time in the past means now. */
  at(time: number, action: () => void): Timer {
    const timer = { at: Math.max(time, this.now), order: this.timersSet++, action };
    this.queue.push(timer);
    this.pending++;
    return timer;
  }

  after(seconds: number, action: () => void): Timer {
    return this.at(this.now + seconds, action);
  }

  cancel(timer: Timer | undefined): void {
    if (!timer?.action) return;
    timer.action = null;
    this.pending--;
  }

  /** Runs until no timer is left. */
  run(): void {
    for (let timer = this.queue.pop(); timer; timer = this.queue.pop()) {
      const { at, action } = timer;
      if (!action) continue;
      this.cancel(timer);
      this.now = at;
      action();
    }
  }
}
