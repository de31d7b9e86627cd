import { type Call, Unsupported } from "./call.js";
import { answer } from "./support/host/answer.js";

const VALUES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    LONG_BIT: "64",
    PAGESIZE: "4096",
    PAGE_SIZE: "4096",
    PATH: "/bin:/usr/bin",
    _NPROCESSORS_ONLN: "1",
    GNU_LIBC_VERSION: "glibc 2.99",
  }),
);

export function run(call: Call): number {
  if (call.args.length > 1 || call.args[0]?.[0] === "-") throw new Unsupported("asking for more than one value");
  const value = VALUES.get(call.args[0] ?? "");
  return answer(call, value ?? "", value ? 0 : 1);
}
