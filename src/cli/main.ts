export { inspect } from "../index.js";
