// The entry point of a worker thread. The build makes a bundle of its own from it.
export { attemptAll } from "./collection/tasks.js";
