/** `sleep`, `sync` and `clear`: the fake host has no time to pass, no disk to flush and no screen to clear. */
export function run(): number {
  return 0;
}
