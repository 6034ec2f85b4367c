// The state of one program's generation, and expressions of any type.
import { algebra } from "./algebra.js";
import { calls } from "./calls.js";
import { collectives } from "./collectives.js";
import { converted, elementwise, literal } from "./elementwise.js";
import { movement } from "./movement.js";
import { anyCell, anyClauses, anyElement, anyFrame, BOOLEAN, HOST, INTEGER } from "./types.js";

const LOCAL_FAMILIES = [elementwise, elementwise, algebra];
const FAMILIES = [
  ...LOCAL_FAMILIES,
  elementwise,
  algebra,
  movement,
  movement,
  movement,
  collectives,
  collectives,
  calls,
];

const alike = (a, b) => String(a) === String(b);

export class Generator {
  /** Each has a name, an element type, a frame and a cell. */
  variables = [];
  parameters = [];
  declarations = [];
  /** Every shape that the program computes, so that sizes can be chosen to suit. */
  shapes = [];
  /** The frame of the mask in force. */
  mask = undefined;
  /** The names of the results. */
  results = new Set();
  /** The variables whose last value nothing has read yet. */
  unread = new Set();
  /** Whether positions must not communicate. */
  isLocal = false;
  names = 0;
  nesting = 0;
  depth = 0;
  /** How many more expressions may have operands. Time goes with size, and a large program finds little more. */
  fuel = 10;

  /** Statements prefer the `usual` element type and frame, so that each is likely to read what others wrote. */
  constructor(deepest, usual) {
    this.deepest = deepest;
    this.usual = usual;
  }

  /** Makes something with some of the state changed. */
  having(changes, make) {
    const before = Object.fromEntries(Object.keys(changes).map((key) => [key, this[key]]));
    Object.assign(this, changes);
    const made = make();
    Object.assign(this, before);
    return made;
  }

  anyElement() {
    return this.tape.oneIn(2) ? anyElement(this.tape) : this.usual.element;
  }

  anyNumber() {
    const element = this.anyElement();
    return element === BOOLEAN ? INTEGER : element;
  }

  anyFrame() {
    return this.tape.oneIn(3) ? anyFrame(this.tape) : this.usual.frame;
  }

  fresh(stem) {
    return `${stem}${this.names++}`;
  }

  anyType(frame = this.mask ?? this.anyFrame()) {
    return { element: this.anyElement(), frame, cell: anyCell(this.tape) };
  }

  /** The attributes of a variable, with a layout of its own. */
  attributes({ element, frame, cell }, canNameLayout = true) {
    const { tape } = this;
    const parts = [element.name, cell.length > 0 && `array(${cell.join(", ")})`];
    if (frame.length === 0) parts.push("host");
    else if (!canNameLayout || !tape.oneIn(3)) parts.push(`frame(${frame.join(", ")})`);
    else {
      const name = this.fresh("L");
      this.declarations.push(`declare layout ${name} frame(${frame.join(", ")}) ${anyClauses(tape, frame.length)};`);
      parts.push(name, tape.oneIn(6) && "replicated", tape.oneIn(4) && "slicewise");
    }
    return parts.filter(Boolean).join(", ");
  }

  /** The size `twin` equals `n` only at run time, and rarely not even then. */
  parameter(type) {
    const frame = this.tape.oneIn(8) ? type.frame.map((size) => (size === "n" ? "twin" : size)) : type.frame;
    const variable = { ...type, name: this.fresh("x") };
    this.parameters.push({ ...variable, frame, attributes: this.attributes({ ...type, frame }) });
    this.variables.push(variable);
    return variable;
  }

  /** A parameter that nothing assigns, so that its data stay as `data` describes them. */
  input(type, data) {
    this.shapes.push([...type.frame, ...type.cell]);
    return this.parameter({ ...type, data, readOnly: true }).name;
  }

  /** A variable that is about to be assigned, and is a result. */
  target(frame = this.mask) {
    const known = this.variables.filter((each) => !each.readOnly && (!frame || alike(each.frame, frame)));
    const variable =
      known.length > 0 && !this.tape.oneIn(5)
        ? this.tape.pick(known.toReversed())
        : this.parameter(this.anyType(frame));
    return this.output(variable);
  }

  output(variable) {
    this.shapes.push([...variable.frame, ...variable.cell]);
    this.results.add(variable.name);
    return variable;
  }

  /** The statement that gives a new result its value. Later statements may use it if it has a `type`. */
  define(value, type, name = this.fresh("v")) {
    this.results.add(name);
    if (type) {
      this.variables.push({ ...type, name, isUndeclared: true });
      this.unread.add(name);
    }
    return `${name} := ${value};`;
  }

  variableWith(type) {
    this.shapes.push([...type.frame, ...type.cell]);
    const fitting = this.variables
      .filter(({ frame, cell }) => alike(frame, type.frame) && alike(cell, type.cell))
      .reverse();
    const waiting = fitting.find(({ name }) => this.unread.has(name));
    if (waiting && !this.tape.oneIn(4)) return waiting;
    const exact = fitting.filter(({ element }) => element.name === type.element.name);
    const known = exact.length > 0 && !this.tape.oneIn(4) ? exact : fitting;
    return known.length === 0 || this.tape.oneIn(exact.length > 0 ? 6 : 2)
      ? this.parameter(type)
      : this.tape.pick(known);
  }

  variableOver(type) {
    const { name, element } = this.variableWith(type);
    this.unread.delete(name);
    return converted(name, element, type.element);
  }

  someFrame(forMask = false) {
    const frame = this.mask && (forMask || !this.tape.oneIn(8)) ? this.mask : this.anyFrame();
    return frame.length > 0 ? frame : ["n"];
  }

  model(frame) {
    return this.variableWith({ element: INTEGER, frame, cell: [] }).name;
  }

  coordinate(frame, axis = this.tape.below(frame.length)) {
    return `coord(${this.model(frame)}, ${axis})`;
  }

  /** A condition that is likely to hold at some positions and not at others. */
  condition(frame) {
    const type = { element: BOOLEAN, frame, cell: [] };
    const number = (element) => this.shallow({ ...type, element });
    return this.tape.choose([
      () => this.input(type),
      () => this.expression(type),
      () => `((${number(INTEGER)} & ${this.tape.pick([1, 2])}) == 0)`,
      () => `(${number(this.anyNumber())} ${this.tape.pick([">", "<="])} ${this.tape.pick(["0", "2.5"])})`,
      frame.length > 0 && (() => this.geometry(type)),
    ]);
  }

  /** A condition on the coordinates. */
  geometry(type) {
    const { tape } = this;
    const side = () => {
      const axis = tape.below(type.frame.length);
      const bound = tape.choose([
        () => "0",
        () => `${type.frame[axis]} - 1`,
        () => `${type.frame[axis]} div 2`,
        () => this.expression({ element: INTEGER, ...HOST }),
        () => this.coordinate(type.frame, 0),
      ]);
      return `${tape.pick(["", "", "3 - ", "2 * "])}${this.coordinate(type.frame, axis)} ${tape.pick([">", "<", ">=", "==", "!=", "<="])} ${bound}`;
    };
    const condition = tape.oneIn(2) ? `(${side()} ${tape.pick(["&", "|"])} ${side()})` : `(${side()})`;
    return type.cell.length > 0 ? `(${condition} & ${this.expression({ ...type, element: BOOLEAN })})` : condition;
  }

  leaf(type) {
    const { tape } = this;
    const { frame, cell, element } = type;
    if (cell.length > 0 || !tape.oneIn(7)) return this.variableOver(type);
    this.shapes.push(frame);
    if (frame.length === 0) return literal(tape, element);
    const terms = frame.map((_, axis) => `${tape.pick([1, 0, 2, -1, 7])} * i${axis}`);
    const body = tape.oneIn(4) ? tape.pick(["3", "0", "1"]) : terms.join(" + ");
    return converted(
      `(forall (${frame.map((size, axis) => `i${axis} < ${size}`).join(", ")}) ${body})`,
      INTEGER,
      element,
    );
  }

  /** An expression of exactly this type. */
  expression(type) {
    this.shapes.push([...type.frame, ...type.cell]);
    if (this.depth >= this.deepest || this.fuel <= 0 || this.tape.below(this.depth < 2 ? 5 : 2) === 0)
      return this.leaf(type);
    this.depth++;
    this.fuel--;
    const family = this.tape.pick(this.isLocal ? LOCAL_FAMILIES : FAMILIES);
    const makers = family(this, type).filter(Boolean);
    const text = makers.length > 0 ? this.tape.choose(makers) : this.leaf(type);
    this.depth--;
    return text;
  }

  /** Mostly a variable, and otherwise one step more. */
  shallow(type) {
    if (!this.tape.oneIn(4)) return this.variableOver(type);
    return this.having({ depth: Math.max(this.depth, this.deepest - 1) }, () => this.expression(type));
  }

  /** An expression that can be repeated to fill this type. */
  operand(type) {
    return this.tape.choose([
      () => literal(this.tape, type.element),
      () => this.expression(type),
      () => this.expression(type),
      () => this.expression({ ...type, cell: [] }),
      () => this.expression({ ...type, frame: [], cell: this.tape.oneIn(2) ? type.cell : [] }),
    ]);
  }
}
