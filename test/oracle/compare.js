import { observe } from "./observe.js";

/** Whether a target, with its stars, may be the marked one. */
function mayName(target, name) {
  const pattern = target.replace(/[^*\w]/g, "\\$&").replaceAll("*", ".*");
  return [`/opt/write/${name}`, `/opt/remove/${name}`, `../${name}`, `https://example.invalid/${name}`, name].some(
    (one) => new RegExp(`^${pattern}$`, "s").test(one),
  );
}

async function audit({ inspect }, text) {
  const {
    effects,
    notFollowed = [],
    findings,
  } = await inspect([{ name: "in", bytes: Buffer.from(text) }], { scripts: true });
  return { effects, notFollowed, isClean: findings.every(({ severity }) => severity === "info") };
}

/**
 * Gives each case a verdict. An effect that a real shell had is `listed`, `vague` if a star stands for its name,
 * `not followed`, or `silent`. A twin that is said to have the effect is `false`.
 */
export async function compare(library, cases) {
  const observed = observe(cases);
  const results = [];
  for (const one of cases) {
    const { name, kind } = one;
    const { effects, notFollowed, isClean } = await audit(library, one.text);
    const twin = await audit(library, one.twin);
    const isNamed = ({ target, text = "" }) => (target + (kind === "unknown" ? text : "")).includes(name);
    const own = effects.filter((effect) => effect.kind === kind || (kind === "remove" && effect.kind === "write"));
    let verdict = "silent";
    if (twin.effects.some((effect) => isNamed(effect) && !effect.target.startsWith("./"))) verdict = "false";
    else if (!observed.has(one.seed)) verdict = "not observed";
    else if (isClean) verdict = "silent";
    else if (own.some(isNamed)) verdict = "listed";
    else if (own.some(({ target }) => mayName(target, name))) verdict = "vague";
    else if (notFollowed.length > 0) verdict = "not followed";
    results.push({ ...one, verdict, isTwinClean: twin.isClean });
  }
  return results;
}
