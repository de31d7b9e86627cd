import type { Command } from "../machine.js";
import { close, inquire, open, read, write } from "./channels.js";
import { call, exit, gosub, goto, ifCommand, on, returnCommand, skipBlock, stop } from "./control.js";
import { edit } from "./edit.js";
import { append, checksum, convert, copy, create, deleteCommand, purge, rename, type } from "./files.js";
import { assign, deassign, define, set } from "./settings.js";

const nothing: Command = () => undefined;

/** The verbs that steer the procedure. They leave $STATUS alone. */
export const CONTROL: ReadonlyMap<string, Command> = new Map<string, Command>([
  ["CALL", call],
  ["CONTINUE", nothing],
  ["ELSE", skipBlock],
  ["ENDIF", nothing],
  ["ENDSUBROUTINE", exit],
  ["EOD", nothing],
  ["EXIT", exit],
  ["GOSUB", gosub],
  ["GOTO", goto],
  ["IF", ifCommand],
  ["ON", on],
  ["RETURN", returnCommand],
  ["STOP", stop],
  ["SUBROUTINE", skipBlock],
  ["THEN", (_, rest) => rest],
]);

export const COMMANDS: ReadonlyMap<string, Command> = new Map([
  ["APPEND", append],
  ["ASSIGN", assign],
  ["CHECKSUM", checksum],
  ["CLOSE", close],
  ["CONVERT", convert],
  ["COPY", copy],
  ["CREATE", create],
  ["DEASSIGN", deassign],
  ["DEFINE", define],
  ["DELETE", deleteCommand],
  ["EDIT", edit],
  ["INQUIRE", inquire],
  ["OPEN", open],
  ["PURGE", purge],
  ["READ", read],
  ["RENAME", rename],
  ["SET", set],
  ["TYPE", type],
  ["WAIT", nothing],
  ["WRITE", write],
]);
