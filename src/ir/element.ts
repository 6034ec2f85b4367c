/** The type of one array element: a boolean, a float, or a signed or unsigned integer of 1 to 64 bits. */
export type ElementType = "bool" | "f32" | "f64" | `i${number}` | `u${number}`;

/** One element: integers of every width are bigints. */
export type Scalar = boolean | number | bigint;

export const ELEMENT_TYPES_HINT = "the element types are bool, f32, f64, i1 to i64, and u1 to u64";

export function isElementType(text: unknown): text is ElementType {
  return typeof text === "string" && /^(bool|f32|f64|[iu]([1-9]|[1-5]\d|6[0-4]))$/.test(text);
}

export function isFloat(element: ElementType): boolean {
  return element[0] === "f";
}

export function isSigned(element: ElementType): boolean {
  return element[0] === "i";
}

export function isInteger(element: ElementType): boolean {
  return element[0] === "i" || element[0] === "u";
}

export function widthOf(element: ElementType): number {
  if (element === "bool") return 1;
  const digit = (place: number): number => element.charCodeAt(place) - 48;
  return element.length === 2 ? digit(1) : 10 * digit(1) + digit(2);
}

function wrapInteger(element: ElementType, value: bigint): bigint {
  return isSigned(element) ? BigInt.asIntN(widthOf(element), value) : BigInt.asUintN(widthOf(element), value);
}

export function lowest(element: ElementType): Scalar {
  if (!isInteger(element)) return element === "bool" ? false : -Infinity;
  return isSigned(element) ? -(1n << BigInt(widthOf(element) - 1)) : 0n;
}

export function highest(element: ElementType): Scalar {
  if (!isInteger(element)) return element === "bool" ? true : Infinity;
  return (1n << BigInt(widthOf(element) - Number(isSigned(element)))) - 1n;
}

/** The element type as ALP spells it. */
export function elementName(element: ElementType): string {
  if (!isInteger(element)) return element === "bool" ? "boolean" : element === "f32" ? "float" : "double";
  if (widthOf(element) === 32) return isSigned(element) ? "integer" : "unsigned";
  return `${isSigned(element) ? "signed" : "unsigned"}(${widthOf(element)})`;
}

/** Rounds once: going through a double first would round twice. */
function integerToSingle(value: bigint): number {
  const magnitude = value < 0n ? -value : value;
  if (magnitude < 1n << 53n) return Math.fround(Number(value));
  const sticky = (magnitude & ~0x7ffn) | (magnitude & 0x7ffn ? 0x800n : 0n);
  return Math.fround(Number(value < 0n ? -sticky : sticky));
}

/** Integers wrap, floats round, and a float truncates and saturates on its way to an integer. */
export function convertScalar(value: Scalar, to: ElementType): Scalar {
  if (to === "bool") return Number(value) !== 0;
  if (to === "f64") return Number(value);
  if (to === "f32") return typeof value === "bigint" ? integerToSingle(value) : Math.fround(Number(value));
  if (typeof value !== "number") return wrapInteger(to, BigInt(value));
  if (Number.isNaN(value)) return 0n;
  const [low, high] = [lowest(to), highest(to)] as bigint[];
  if (value <= low) return low;
  return value >= high ? high : BigInt(Math.trunc(value));
}

export function formatScalar(value: Scalar): string {
  if (typeof value !== "number") return String(value);
  if (Number.isFinite(value)) return Object.is(value, -0) ? "-0" : String(value);
  return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
}
