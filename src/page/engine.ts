import type { Calls, Failure, Pass, Reply, Request } from "./messages.js";

interface Waiting {
  resolve(result: never): void;
  reject(failure: Failure): void;
}

const CANCELLED: Failure = { code: "cancelled", message: "cancelled" };

let workerAddress: string | undefined;

/** One worker, which holds one opened archive. A call rejects with a `Failure`. */
export class Engine {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, Waiting>();
  private nextId = 0;
  private stoppedBy: Failure | undefined;

  constructor(onProgress: (pass: Pass) => void) {
    // A page from `file://` may start a worker only from its own text.
    const source = document.getElementById("worker")?.textContent ?? "";
    workerAddress ??= URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    this.worker = new Worker(workerAddress);
    this.worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if ("progress" in data) return this.waiting.size > 0 && onProgress(data.progress);
      const waiting = this.waiting.get(data.id);
      this.waiting.delete(data.id);
      if ("failure" in data) waiting?.reject(data.failure);
      else waiting?.resolve(data.result as never);
    });
    this.worker.addEventListener("error", ({ message = "the worker could not start" }) => {
      this.stop({ code: "internal", message: `internal error: ${message}` });
    });
  }

  call<Name extends keyof Calls>(call: Name, ...args: Parameters<Calls[Name]>): ReturnType<Calls[Name]> {
    return new Promise((resolve, reject) => {
      if (this.stoppedBy) reject(this.stoppedBy);
      else this.waiting.set(this.post(call, args), { resolve, reject });
    }) as ReturnType<Calls[Name]>;
  }

  /** Gives up the calls that are under way, and keeps the members. */
  abandon(): void {
    this.post("abandon", []);
    this.rejectAll(CANCELLED);
  }

  /** Ends the work at once, wherever it is, and frees the members. */
  stop(failure = CANCELLED): void {
    this.worker.terminate();
    this.stoppedBy = failure;
    this.rejectAll(failure);
  }

  private post(call: keyof Calls, args: unknown[]): number {
    const id = this.nextId++;
    this.worker.postMessage({ id, call, args } satisfies Request);
    return id;
  }

  private rejectAll(failure: Failure): void {
    for (const { reject } of this.waiting.values()) reject(failure);
    this.waiting.clear();
  }
}
