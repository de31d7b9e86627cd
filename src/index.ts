export { inspect } from "./library/inspect.js";
