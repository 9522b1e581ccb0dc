// The package has a CommonJS build, but points TypeScript to the types of its ES module.
declare module 'birpc' {
  export function createBirpc(
    functions: object,
    options: { timeout: number; post(message: unknown): void; on(receive: (message: unknown) => unknown): void },
  ): unknown;
}
