/** A variable that `npm run test:servers` sets. A suite fails without its server; it never skips. */
export function serverVariable(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set. Run this suite with: npm run test:servers`);
  return value;
}
