import { Content } from "./content.js";
import type { Member } from "./members.js";

export type MemberFacts = Omit<Member, "content" | "size" | "stream">;

/**
 * The content of each member that safeshar made. A caller's copy of a member is not in here, and may have other bytes.
 */
const contents = new WeakMap<object, Content>();

/** Use this, and never `member.content`, which reads all of a large member into memory. */
export function contentOf(member: Pick<Member, "content">): Content {
  const known = contents.get(member);
  // A program may also have put other bytes in the place of those that were in memory.
  const given: Buffer | undefined = known && Object.getOwnPropertyDescriptor(member, "content")?.value;
  return known && (!given || given === known.bytes()) ? known : Content.of(member.content);
}

/** Adds `size`, and a `content` that is read only when it is asked for, unless it is in memory already. */
export function withContent<Facts extends object>(
  facts: Facts,
  content: Content,
): Facts & Pick<Member, "content" | "size"> {
  const holder = { ...facts, size: content.length } as Facts & Pick<Member, "content" | "size">;
  contents.set(holder, content);
  if (content.isInMemory && content.runs().length === 1) return Object.assign(holder, { content: content.bytes() });
  return Object.defineProperty(holder, "content", { enumerable: true, get: () => content.bytes() });
}

export function makeMember(facts: MemberFacts, content: Content): Member {
  const member = withContent({ ...facts, input: facts.origin?.part.input ?? facts.input }, content);
  return Object.defineProperty(member, "stream", { value: () => streamOf(content) }) as Member;
}

/** A copy with some changes. Spreading a member would read all its content. */
export function changeMember(member: Member, changes: Partial<MemberFacts>, content = contentOf(member)): Member {
  const keys = Object.keys(member).filter((key) => key !== "content" && key !== "stream") as (keyof MemberFacts)[];
  const facts = Object.fromEntries(keys.map((key) => [key, member[key]])) as MemberFacts;
  return makeMember({ ...facts, ...changes }, content);
}

/** Gives a member that a program made or copied its `size` and its `stream`. */
export function adoptMember(member: Omit<Member, "size" | "stream">): Member {
  return contents.has(member) ? (member as Member) : changeMember(member as Member, {});
}

function streamOf(content: Content): ReadableStream<Uint8Array> {
  const pieces = content.pieces();
  return new ReadableStream({
    pull(controller) {
      const { done, value } = pieces.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
}
