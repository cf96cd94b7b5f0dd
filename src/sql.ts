/** DuckDB's SQL. Only this file makes it, so no text gets in without being escaped. */
export type Sql = string & { readonly sql: unique symbol };

/** A list is written with commas. */
export function sql(parts: TemplateStringsArray, ...pieces: (Sql | number | (Sql | number)[])[]): Sql {
  let text = parts[0]!;
  for (const [i, piece] of pieces.entries()) text += (Array.isArray(piece) ? piece.join(', ') : piece) + parts[i + 1]!;
  return text as Sql;
}

export function sqlText(text: string): Sql {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return (text.includes('\0') ? `(${quoted.replaceAll('\0', "' || chr(0) || '")})` : quoted) as Sql;
}

export function sqlName(name: string): Sql {
  return `"${name.replaceAll('"', '""')}"` as Sql;
}

export function joined(pieces: Sql[], separator: Sql): Sql {
  return pieces.join(separator) as Sql;
}

export const [TRUE, FALSE, NULL] = [sql`true`, sql`false`, sql`NULL`];

function connect(conditions: Sql[], word: Sql, neutral: Sql, decisive: Sql): Sql {
  const left = [...new Set(conditions)].filter((condition) => condition !== neutral);
  if (left.includes(decisive)) return decisive;
  return left.length > 1 ? sql`(${joined(left, word)})` : (left[0] ?? neutral);
}

export function all(conditions: Sql[]): Sql {
  return connect(conditions, sql` AND `, TRUE, FALSE);
}

export function any(conditions: Sql[]): Sql {
  return connect(conditions, sql` OR `, FALSE, TRUE);
}

export function not(condition: Sql): Sql {
  return condition === TRUE ? FALSE : condition === FALSE ? TRUE : sql`(NOT ${condition})`;
}

/** Whether the condition is true, and never NULL. */
export function holds(condition: Sql): Sql {
  return condition === TRUE || condition === FALSE ? condition : sql`coalesce(${condition}, false)`;
}

export function firstOf(values: Sql[]): Sql {
  return values.length > 1 ? sql`coalesce(${values})` : (values[0] ?? NULL);
}

/** NULL unless the condition is true. */
export function onlyIf(condition: Sql, value: Sql): Sql {
  return condition === TRUE ? value : sql`CASE WHEN ${condition} THEN ${value} END`;
}
