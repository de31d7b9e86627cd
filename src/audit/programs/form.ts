import type { ByteString } from "../../core/bytes.js";
import type { Action, ProgramCall } from "../../sandbox/actions.js";
import { OptionParser, readSpelling, type Spelling } from "../../utilities/support/command-line/getopt.js";
import { isNamed, reads, shell, unknown, writes } from "./builders.js";
import { CommandLine, type Given } from "./command-line.js";
import type { Program, Programs, Roles } from "./program.js";

type Role = keyof Roles;

const ROLES: readonly Role[] = [
  "options",
  "harmless",
  "looks",
  "asks",
  "reads",
  "writes",
  "runs",
  "insecure",
  "unknown",
];

/** What has been read of a command line, down to some sub-command. */
interface Reading {
  readonly call: ProgramCall;
  readonly programs: Program[];
  readonly given: (Given & { readonly role: Role })[];
  verb: ByteString;
  isKnown: boolean;
}

/** Each key begins with the option's role and a blank. */
class Declared extends OptionParser<Spelling> {
  constructor(private readonly programs: readonly Program[]) {
    super({
      stopAtOperand: programs.at(-1)?.stopAtOperand === true,
      abbreviates: programs.some(({ abbreviates }) => abbreviates),
      wholeWords: programs.some(({ wholeWords }) => wholeWords),
    });
  }

  protected spellings(): Spelling[] {
    const hasClusters = !this.programs.some(({ wholeWords }) => wholeWords);
    return this.programs.flatMap((program) =>
      ROLES.flatMap((role) =>
        (program[role]?.match(/\S+/g) ?? []).flatMap((form) => {
          const { spelling, value } = readSpelling(form);
          const isCluster = hasClusters && /^-[^-,]{2,}$/.test(spelling);
          const options = isCluster ? [...spelling.slice(1)].map((letter) => [`-${letter}`]) : [spelling.split(",")];
          return options.flatMap((names) => {
            const key = `${role} ${names.at(-1)?.replace(/^--?/, "")}`;
            return names.map((name) => ({ key, spelling: name, value }));
          });
        }),
      ),
    );
  }
}

/** An entry of the table or one of its sub-commands. Its declarations are read only when a command needs them. */
export class Form {
  readonly parser: Declared;
  private readonly declaring: readonly Program[];
  private commandsByName: Map<string, Form> | undefined;

  constructor(
    readonly program: Program,
    inherited: readonly Program[] = [],
  ) {
    this.declaring = [...inherited, program];
    this.parser = new Declared(this.declaring);
  }

  get commands(): ReadonlyMap<string, Form> {
    const { commands = {}, optionsComeFirst } = this.program;
    this.commandsByName ??= formsByName([commands], optionsComeFirst ? [] : this.declaring);
    return this.commandsByName;
  }

  actionsOf(call: ProgramCall): readonly Action[] {
    return this.read(call.args, { call, programs: [], given: [], verb: "", isKnown: true });
  }

  private read(words: readonly ByteString[], reading: Reading): readonly Action[] {
    const { program } = this;
    reading.programs.push(program);
    if (words.length === 1 && /^--(?:version|help)$/.test(words[0] ?? "")) return conclude(reading, [], () => []);
    const args = program.respell?.(words) ?? words;
    const [command, at] = program.commands ? this.commandIn(args) : [];
    if (command && at !== undefined) {
      take(this.parser, args.slice(0, at), reading);
      reading.verb = args[at] as ByteString;
      return command.read(args.slice(at + 1), reading);
    }
    const operands = program.onlyOperands ? args : take(this.parser, args, reading);
    // Without a sub-command, such a program prints how it is used.
    const usage = program.commands && operands.length === 0 ? [] : undefined;
    return conclude(reading, operands, program.describe ?? (() => usage));
  }

  /** A word in front of the sub-command that is empty or wholly unknown is a variable of options. */
  private commandIn(args: readonly ByteString[]): [Form | undefined, number] | [] {
    const at = this.parser.parse(args, () => {}).operandIndexes.find((index) => isNamed(args[index]));
    return at === undefined ? [] : [this.commands.get(args[at] as ByteString), at];
  }
}

export function formsByName(tables: readonly Programs[], inherited: readonly Program[] = []): Map<string, Form> {
  const forms = new Map<string, Form>();
  for (const [names, entry] of tables.flatMap((table) => Object.entries(table))) {
    const form = new Form(typeof entry === "function" ? { describe: entry } : entry, inherited);
    for (const name of names.split(" ")) forms.set(name, form);
  }
  return forms;
}

/** Adds the options to the reading, and gives the operands. */
function take(parser: Declared, args: readonly ByteString[], reading: Reading): ByteString[] {
  const { given, operands } = parser.parse(args, () => {
    reading.isKnown = false;
  });
  for (const { key, value } of given) {
    const [role, name] = key.split(" ") as [Role, string];
    if (role !== "harmless") reading.given.push({ role, key: name, value });
  }
  return operands;
}

function conclude(
  { call, programs, given, verb, isKnown }: Reading,
  operands: readonly ByteString[],
  describe: NonNullable<Program["describe"]>,
): readonly Action[] {
  const line = new CommandLine(call, verb, given, operands);
  const valuesOf = (wanted: Role): ByteString[] => given.flatMap(({ role, value }) => (role === wanted ? value : []));
  const asks = valuesOf("asks").length > 0;
  const onlyAsks = asks && operands.length === 0 && verb === "";
  const parts = [
    reads(valuesOf("reads")),
    ...programs.map(({ besides }) => (besides ? besides(line) : [])),
    onlyAsks || valuesOf("looks").length > 0 ? [] : describe(line),
    valuesOf("runs").flatMap((command) => shell(command)),
    writes(valuesOf("writes")),
  ];
  const actions = parts.flatMap((part) => part ?? []);
  const isWhole = isKnown && asks === onlyAsks && valuesOf("unknown").length === 0 && !parts.includes(undefined);
  if (!isWhole && !actions.some((action) => action.does === "effect" && action.effect === "unknown"))
    actions.push(...unknown(call));
  const isInsecure = valuesOf("insecure").length > 0 || programs.some((program) => program.isInsecure?.(line));
  return isInsecure ? actions.map(markedInsecure) : actions;
}

function markedInsecure(action: Action): Action {
  const travels = action.does === "effect" && /^(?:download|run-download|upload|package)$/.test(action.effect);
  return travels || action.does === "fetch" ? { ...action, insecure: true } : action;
}
