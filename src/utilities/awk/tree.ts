import type { ByteString } from "../../core/bytes.js";

export type Place =
  | { readonly type: "variable"; readonly name: string }
  | { readonly type: "element"; readonly name: string; readonly subscripts: readonly Expression[] }
  | { readonly type: "field"; readonly index: Expression };

export type Expression =
  | Place
  | { readonly type: "constant"; readonly value: ByteString | number }
  | { readonly type: "regex"; readonly source: ByteString }
  /** Expressions in parentheses. Only `print` and `in` take more than one. */
  | { readonly type: "list"; readonly items: readonly Expression[] }
  | { readonly type: "unary"; readonly operator: string; readonly operand: Expression }
  /** Concatenation has the operator " ". */
  | { readonly type: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly type: "choice"; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
  /** `operator` is empty for a plain assignment. */
  | { readonly type: "assign"; readonly operator: string; readonly place: Place; readonly value: Expression }
  | { readonly type: "increment"; readonly place: Place; readonly by: number; readonly prefix: boolean }
  | { readonly type: "in"; readonly subscripts: readonly Expression[]; readonly name: string }
  | { readonly type: "builtin" | "call"; readonly name: string; readonly args: readonly Expression[] }
  | { readonly type: "getline"; readonly place: Place | undefined; readonly file: Expression | undefined };

export interface Print {
  readonly type: "print" | "printf";
  readonly args: readonly Expression[];
  readonly file: Expression | undefined;
  readonly append: boolean;
}

export interface Loop {
  readonly type: "loop";
  readonly start?: Statement | undefined;
  readonly test: Expression | undefined;
  readonly step?: Statement | undefined;
  readonly body: Statement;
  /** As in `do`: the body runs before the first test. */
  readonly bodyFirst?: boolean;
}

export type Statement =
  | Print
  | Loop
  | { readonly type: "block"; readonly body: readonly Statement[] }
  | { readonly type: "expression"; readonly expression: Expression }
  | { readonly type: "if"; readonly test: Expression; readonly yes: Statement; readonly no: Statement | undefined }
  | { readonly type: "each"; readonly variable: string; readonly name: string; readonly body: Statement }
  | { readonly type: "delete"; readonly name: string; readonly subscripts: readonly Expression[] | undefined }
  | { readonly type: "exit" | "return"; readonly value: Expression | undefined }
  | { readonly type: "next" | "break" | "continue" };

export interface Rule {
  readonly from: Expression | undefined;
  readonly to: Expression | undefined;
  readonly body: Statement;
}

export interface UserFunction {
  readonly parameters: readonly string[];
  readonly body: Statement;
}

export interface Program {
  readonly begin: Statement[];
  readonly rules: Rule[];
  readonly end: Statement[];
  readonly functions: Map<string, UserFunction>;
  /** Every file that some `print` names, whether or not it is reached. */
  readonly targets: Expression[];
}

export function isPlace(expression: Expression): expression is Place {
  return expression.type === "variable" || expression.type === "element" || expression.type === "field";
}
