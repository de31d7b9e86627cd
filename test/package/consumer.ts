// Compiled and run outside the checkout, against the installed package.
import { commit, type Inspection, inspect, type Member, type Plan, pack, plan, SafesharError } from "safeshar";

const { parts } = await pack(["greeting.txt"]);
const bytes: Buffer = Buffer.concat(parts.flatMap((part) => [...part]));
const inspection: Inspection = await inspect([{ name: "greeting.shar", bytes }]);
const planned: Plan = await plan(inspection, {
  destination: "copy",
  approve: ({ member }) => member.check === "verified",
});
await commit(planned);

// @ts-expect-error This fails to be an error if `Buffer` has decayed to `any`.
const _wrong: number = (inspection.members[0] as Member).content;

const refusal = await inspect([{ name: "letter", bytes: Buffer.from("Dear reader,\n") }]).catch((error) => error);
console.log(planned.ok, refusal instanceof SafesharError && refusal.code);
