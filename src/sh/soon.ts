// The evaluator is synchronous until a command must really wait: for a program to be loaded, for a stream to be
// decompressed, for the event loop to deliver an abort, or for the analysis. What most commands pass through is joined by
// `after`, which measures better than `await` or a generator. What is rare is simply `async`. A command can stand deep
// within a word, so the expansion of words is written as generators, which `finish` runs.

/** A value or, only if there was something to wait for, a promise of it. An error may be thrown either way. */
export type Soon<T> = T | Promise<T>;

/** Work that may have to wait. In it, `yield` is as `await`, but gives no value; `wait` does. */
export type Steps<T> = Generator<Soon<unknown>, T, unknown>;

export function after<T, Result>(first: Soon<T>, next: (value: T) => Soon<Result>): Soon<Result> {
  return first instanceof Promise ? first.then(next) : next(first);
}

/** `try` and `catch`. */
export function attempt<T>(body: () => Soon<T>, onError: (error: unknown) => T): Soon<T> {
  try {
    const result = body();
    return result instanceof Promise ? result.catch(onError) : result;
  } catch (error) {
    return onError(error);
  }
}

/** `try` and `finally`. */
export function lastly<T>(body: () => Soon<T>, tidy: () => void): Soon<T> {
  const result = attempt(body, (error) => {
    tidy();
    throw error;
  });
  return after(result, (value) => {
    tidy();
    return value;
  });
}

/** A loop over some items, which ends as soon as `isOver`. */
export function inTurn<Item>(
  items: readonly Item[],
  each: (item: Item, index: number) => Soon<void>,
  isOver?: () => unknown,
  from = 0,
): Soon<void> {
  for (let index = from; index < items.length && !isOver?.(); index++) {
    const running = each(items[index] as Item, index);
    if (running instanceof Promise) return resumeLoop(running, items, each, isOver, index + 1);
  }
}

// It stands apart so that the loop above holds no closure, which would cost an allocation in every round.
function resumeLoop<Item>(running: Promise<void>, ...rest: Parameters<typeof inTurn<Item>>): Promise<void> {
  return running.then(() => inTurn(...rest));
}

export function* wait<T>(value: Soon<T>): Steps<T> {
  return value instanceof Promise ? ((yield value) as T) : value;
}

export function finish<T>(steps: Steps<T>, step = steps.next()): Soon<T> {
  while (!step.done && !(step.value instanceof Promise)) step = steps.next();
  if (step.done) return step.value;
  return (step.value as Promise<unknown>).then(
    (value) => finish(steps, steps.next(value)),
    (error) => finish(steps, steps.throw(error)),
  );
}
