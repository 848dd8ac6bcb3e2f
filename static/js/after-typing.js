// Times an editor's saves: after a pause in the typing, and every so often if there is no pause.

const LONGEST_WAIT_MS = 2000;

/** Return a timer for `save`. Call its `schedule` after each change, with the pause to wait for. */
export function afterTyping(save) {
  let timer;
  let deadline = null;

  function cancel() {
    clearTimeout(timer);
    deadline = null;
  }

  function schedule(pauseMs) {
    clearTimeout(timer);
    deadline ??= performance.now() + LONGEST_WAIT_MS;
    timer = setTimeout(
      () => {
        cancel();
        save();
      },
      Math.min(pauseMs, deadline - performance.now()),
    );
  }

  return { schedule, cancel };
}
