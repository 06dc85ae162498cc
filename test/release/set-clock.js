// Loaded ahead of `hostyard`, this starts its clock at TEST_CLOCK.

const { now } = Date
const shift = Date.parse(process.env.TEST_CLOCK) - now()

Date.now = () => now() + shift
globalThis.Date = new Proxy(Date, {
  construct: (Real, args, target) =>
    Reflect.construct(Real, args.length > 0 ? args : [Real.now()], target),
})
