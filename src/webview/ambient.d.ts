declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState(): object | undefined;
  setState(state: object): void;
};

/** The bundled source of worker/worker.ts, put here by the build. */
declare const WORKER_SOURCE: string;

declare module '*.css';
