import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeFile, decodeText, encodeResult } from "../src/formats/index.js";
import { AlpArray } from "../src/runtime/arrays.js";
import { parameter, read, refusal } from "./support/data-files.js";

const [VECTOR, MATRIX] = [parameter(1), parameter(2)];
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("a table as people save it", () => {
  const CLEAN = "1.5,2\n-3,4000.25\n";
  test.each(
    Object.entries({
      clean: CLEAN,
      header: `a,b\n${CLEAN}`,
      "byte-order mark": `\ufeff${CLEAN}`,
      "UTF-16": utf16(`\ufeff${CLEAN}`),
      "UTF-16 without a mark, big-endian": utf16(CLEAN).swap16(),
      "CRLF and CR": "a,b\r\n1.5,2\r-3,4000.25",
      tabs: "1.5\t2\n-3\t4000.25\n",
      spaces: "Some results of ours\n   1.5D0    2.\n  -3 \t 4.00025E+03  \n",
      bars: "a | b\n1.5 | 2\n-3 | 4000.25\n",
      "decimal commas": "1,5;2\n-3;4000,25\n",
      "decimal commas between spaces": "1,5 2\n-3 4000,25\n",
      "decimal commas in quotes": '"1,5",2\n-3,"4000,25"\n',
      "semicolons with points": "1.5;2\n-3;4000.25\n",
      "thousands in quotes": '1.5,2\n−3,"4,000.25"\n',
      "thousands with points": "1,5;2\n-3;4.000,25\n",
      "thousands with spaces": "1,5;2\n-3;4 000,25\n",
      "thousands with spaces, between tabs": "a\tb\n1,5\t2\n-3\t4 000,25\n",
      quotes: '"a, first","b\nsecond"\n"1.5", "2"\n"-3","4000.25"',
      "blank and empty rows": "\n,\na,b\n1.5,2\n  \n\n-3,4000.25\n,\n\n",
      comments: "# made; today, by us\n1.5,2 # first, of two\n#7,8\n-3,4000.25\n",
      "a title": `Results, final, 2nd run\n\na,b\n${CLEAN}`,
      "a padded title": `Results,\n,\na,b\n${CLEAN}`,
      "trailing delimiters": "a,b,\n1.5,2,\n-3,4000.25,\n",
      "trailing tabs": "1.5,2\t\n-3,4000.25\t\n",
      "an empty first column": ",a,b\n,1.5,2\n,-3,4000.25\n",
      "a declared delimiter": "sep=:\n1.5:2\n-3:4000.25\n",
    }),
  )("%s", async (_, content) => {
    const notes = [];
    expect(await read("T.CSV", content, MATRIX, notes)).toEqual([
      [1.5, 2],
      [-3, 4000.25],
    ]);
    expect(notes).toEqual([]);
  });

  test.each(
    Object.entries({
      "text beside it": 'name,price,date\n"Smith, J ""Jo""",1.5,1.2.2024\nRoute 66,-3,\n',
      "a space before a quote": 'name, price\nx, 1.5\n "a, b", -3\n',
      "another case": " PRICE ;n\n1,5;a,b\n-3;c\n",
      "lines about the file": "Report,2024\nprice list\n\nname,price\nfoo,1.5\nbar,-3\n",
      "numbers in the header": "price,2020\n1.5,0\n-3,0\n",
      "a header in a comment": "# made by savetxt\n# n price\n1 1.5\n2 -3\n",
      "a column called #": "#,price\n1,1.5\n2,-3\n",
      "a comment that names it": "# price in euros\nn m price\n0 1 1.5\n0 2 -3\n",
      "one column with decimal commas": "The price list\nprice\n1,5\n-3\n",
      "a spreadsheet's error beside it": "n,price\n#N/A,1.5\n#DIV/0!,-3\n",
      "text with line breaks": 'n,price\n"one\n# two",1.5\nthree,-3\n',
    }),
  )("a chosen column, with %s", async (_, content) => {
    expect(await read("t.csv:price", content, VECTOR)).toEqual([1.5, -3]);
  });

  test("a name in Windows-1252", async () => {
    expect(await read("t.csv:Größe €", Buffer.from("n;Gr\xf6\xdfe \x80\n1;2,5\n", "latin1"), VECTOR)).toEqual([2.5]);
  });

  test("rows past those that show the table's form", async () => {
    const rows = Array.from({ length: 20_000 }, (_, index) => `"row, ${index}",${index}\n`);
    const values = await read("t.csv:v", `n,v\n${rows.join("")}`, VECTOR);
    expect(values).toEqual(rows.map((_, index) => index));
  });
});

test.each([
  ["1,2,3", VECTOR, [1, 2, 3]],
  ["v\n1\n2\n", VECTOR, [1, 2]],
  ['A report\n""\nv\n1\n2\n', VECTOR, [1, 2]],
  ["1\n2\n", MATRIX, [[1], [2]]],
  ["7\n", parameter(0), 7],
  ["nan,-inf,Infinity,-0", VECTOR, [NaN, -Infinity, Infinity, -0]],
  ["TRUE,false,1,0", parameter(1, "boolean"), [true, false, true, false]],
  ["1.0e+00,2.", parameter(1, "integer"), [1, 2]],
  ["18446744073709551615,9.007199254740993e15", parameter(1, "unsigned(64)"), [2n ** 64n - 1n, 2n ** 53n + 1n]],
  ["1.234;0,5", VECTOR, [1234, 0.5]],
  ["1.234;0.5", VECTOR, [1.234, 0.5]],
  ["1,234;5", VECTOR, [1.234, 5]],
])("%j fits its parameter", async (content, info, expected) => {
  expect(await read("t.txt", content, info)).toEqual(expected);
});

test.each([
  ["t.csv", "v\n1,5\n2\n", VECTOR, [1.5, 2], "read as decimal commas"],
  ["t.csv", "Run,5\n1,2,3\n", VECTOR, [1, 2, 3], "row 1, 'Run,5', is skipped"],
  ["t.csv", "A report\nv\n1\n", VECTOR, [1], "row 2, 'v', is taken as the header"],
  ["t.csv", ",a\n0,5\n", MATRIX, [[0, 5]], "column 1 has no name"],
  ["t.csv:1", "0,1\n5,6\n", VECTOR, [6], "row 1 is taken as the header"],
  ["t.csv", "v\n1\n\n2\n\n\n", VECTOR, [1, 2], "row 3 is empty, and skipped"],
  ["t.txt", "\n1\n \n2\n", VECTOR, [1, 2], "row 1 and 1 more are empty"],
  ["t.csv:v", "\nv\r\n\r\n1,5\r\n2\r\n", VECTOR, [1.5, 2], "row 3 is empty"],
  ["t.csv:v", "n,v\na,1\n\n,\nb,2\n", VECTOR, [1, 2], "row 4 is empty"],
  ["t.csv:v", "n,v\na,1\nb,3\nMean,2\n", VECTOR, [1, 3, 2], "row 4 is labelled 'Mean'"],
])("%s of %j comes with a note", async (spec, content, info, expected, note) => {
  const notes = [];
  expect(await read(spec, content, info, notes)).toEqual(expected);
  expect(notes).toEqual([expect.stringContaining(note)]);
});

test("blank lines above a single column's header, or after its last value, need no note", async () => {
  const notes = [];
  expect(await read("t.csv", "A report\n\nv\n1\n2\n\n \n", VECTOR, notes)).toEqual([1, 2]);
  expect(notes).toEqual([]);
});

test.each([
  ["t.csv", "1,2,3\n4,,6\n", MATRIX, "t.csv:2:3: error: row 2, column 2: the cell is empty"],
  ["t.csv", "1,2,\n4,5,6\n", MATRIX, "row 1, column 3: the cell is empty"],
  ["t.csv", "a,b\n1,\n2,\n", MATRIX, "row 2, column 2: the cell is empty"],
  ["t.tsv", "1\t\t3\n", MATRIX, "row 1, column 2: the cell is empty"],
  ["t.csv", 'v\n1\n""\n2\n', VECTOR, "row 3, column 1: the cell is empty"],
  ["t.csv", "1,abc\n3,4\n", MATRIX, "row 1, column 2: 'abc' is not a number"],
  ["t.csv", "NA,NA\n3,4\n", MATRIX, "row 1, column 1: 'NA' is not a number"],
  ["t.tsv", "about 1\t2\n3\t4\n", MATRIX, "row 1, column 1: 'about 1' is not a number"],
  ["t.txt", "about 1 2\n3 4\n", MATRIX, "row 1, column 3: the row has 3 cells"],
  ["t.csv", "v\nabc\n1\n", VECTOR, "row 2, column 1: 'abc' is not a number"],
  ["t.csv", "12kg\n3\n", VECTOR, "t.csv:1:1: error: row 1, column 1: '12kg' is not a number"],
  ["t.csv", "１\n3\n", VECTOR, "row 1, column 1"],
  ["t.csv", "1,2\n#N/A,4\n", MATRIX, "row 2, column 1: '#N/A' is not a number"],
  ["t.csv", "0x10,2\n", MATRIX, "'0x10' is not a number"],
  ["t.csv", "a,b\n1,2\n3\n4,5\n", MATRIX, "row 3, column 2: the row has 1 cell, but the header has 2"],
  ["t.csv:a", "a,b\n1,5,2\n", VECTOR, "row 2, column 3: the row has 3 cells"],
  ["t.csv", "1,2\n3\n", VECTOR, "row 2, column 2: the row has 1 cell"],
  ["t.csv", "1,5\n2,5\n", VECTOR, "if these are decimal commas"],
  ["t.csv", 'a,b\n1,"2\n3,4\n', MATRIX, "row 2, column 2: a quote is not closed"],
  ["t.csv", '1,2\n# so,"x\n3,4\n5,"6"\n', MATRIX, "a quote is not closed"],
  ["t.csv", "1.234;2\n", MATRIX, "'1.234' may be 1.234 or 1234"],
  ["t.csv", '"1,234",2\n', MATRIX, "'1,234' may be 1.234 or 1234"],
  ["t.tsv:v", "ids\tv\n1,2\t1.234\n", VECTOR, "'1.234' may be 1.234 or 1234"],
  ["t.tsv", "1 234\t5\n", MATRIX, "'1 234' is not a number"],
  ["t.csv", "1,5;2\n2.5;3\n", MATRIX, "'2.5' and '1,5' in row 1 have different decimal marks"],
  ["t.csv:v", "id,v\n#12,5\nb,6\n", VECTOR, "row 2, column 1: this may be a comment or a row"],
  ["t.csv:v", "n,v\na,1\nb,2\nTotal,3\n", VECTOR, "row 4, column 2: this is the 'Total' of the rows above"],
  ["t.csv:v", "v,v\n1,2\n", VECTOR, "two columns are called 'v'"],
  ["t.csv:prise", "n;price\na;1,5\n", VECTOR, "did you mean 'price'?"],
  ["t.csv:price", "name,unit price\nRoute 66,5\n", VECTOR, "the file has 'name', 'unit price'"],
  ["t.csv:2", "a,b\n1,2\n3,4\n", VECTOR, "there is no column '2'"],
  ["t.csv:v", "1,2\n", VECTOR, "the table has no header"],
  ["t.csv", "n,v\na,1\nb,2\n", MATRIX, "choose a column with t.csv:NAME, from 'v'"],
  ["t.csv", "a,b\n1,2\n3,4\n", VECTOR, "the file holds an array of shape [2, 2], but 'x' must be"],
  ["t.csv", "1,2.5\n", parameter(1, "integer"), "row 1, column 2: the cell is '2.5', but 'x' has the type integer"],
  ["t.csv", "15,16\n", parameter(1, "unsigned(4)"), "column 2: the cell is '16', but 'x' has the type unsigned(4)"],
  ["t.csv", "9007199254740993.5", parameter(1, "signed(64)"), "holds whole numbers"],
  ["t.csv", "", VECTOR, "t.csv: error: the file is empty"],
  ["t.csv", "just words\n", VECTOR, "the file holds no numbers"],
  ["t.csv", "PK\x03\x04\x14\0", VECTOR, "begins like a ZIP archive"],
  ["t.csv", "1,2\n3,4\0\0\n", MATRIX, "t.csv:2:4: error: there is a zero byte"],
])("%s of %j is refused", async (spec, content, info, message) => {
  expect(await refusal(spec, content, info)).toContain(message);
});

test("a message cannot carry a file's control codes to the terminal", async () => {
  expect(await refusal("t.csv", "1,2\n3,\x1b[2J\n", MATRIX)).not.toContain("\x1b");
});

describe("writing", () => {
  const written = async (file, ...array) => Buffer.from(await encodeResult(new AlpArray(...array), file)).toString();

  test("the extension chooses the delimiter, and the digits are few", async () => {
    const data = Float32Array.of(0.1, -0, NaN, 16777216);
    expect(await written("t.csv", "float32", [2, 2], data)).toBe("0.1,-0\nNaN,16777216\n");
    expect(await written("t.tsv", "bool", [1, 2], Uint8Array.of(1, 0))).toBe("1\t0\n");
    expect(await written("t.txt", "int8", [1, 2], Int8Array.of(-1, 2))).toBe("-1 2\n");
    expect(await written("t.csv", "int8", [2], Int8Array.of(-1, 2))).toBe("-1\n2\n");
  });

  test.each([
    ["float", Float32Array],
    ["double", Float64Array],
    ["signed(64)", BigInt64Array],
    ["unsigned(64)", BigUint64Array],
  ])("every %s reads back exactly", async (type, ArrayType) => {
    const info = parameter(2, type);
    const bits = fc.uint8Array({ minLength: 96, maxLength: 96 });
    const files = fc.constantFrom("t.csv", "t.tsv", "t.txt", "t.json");
    const property = fc.asyncProperty(bits, fc.constantFrom(1, 2, 3, 12), files, async (bytes, rows, file) => {
      const data = new ArrayType(bytes.buffer);
      const array = new AlpArray(info.dtype, [rows, data.length / rows], data);
      expect((await decodeFile(await encodeResult(array, file), file, info)).toArray()).toEqual(array.toArray());
    });
    await fc.assert(property, { seed: 1, numRuns: 80 });
  });
});

test("source text is the same in every encoding", () => {
  const text = "x := 1; // “é” €\ny := 2;\n";
  const crlf = text.replaceAll("\n", "\r\n");
  const forms = [
    Buffer.from(`\ufeff${crlf}`),
    utf16(`\ufeff${crlf}`),
    utf16(`\ufeff${text}`).swap16(),
    utf16(text),
    Buffer.from(Uint32Array.from(`\ufeff${text}`, (character) => character.codePointAt(0)).buffer),
    Buffer.from("x := 1; // \x93\xe9\x94 \x80\ry := 2;\r\x1a", "latin1"),
  ];
  for (const bytes of forms) expect(decodeText(bytes, "p.alp")).toBe(text);
  expect(() => decodeText(utf16("\ufeffab").subarray(0, 5), "p.alp")).toThrow("p.alp: error: the file is damaged");
});
