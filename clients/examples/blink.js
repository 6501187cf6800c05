#!/usr/bin/env node
// Blinks the light "status" three times, and waits for the end. Needs "npm install dbus-next".
const { sessionBus, systemBus, Variant } = require('dbus-next');

async function blink(bus) {
  const object = await bus.getProxyObject('org.ledd.Ledd1', '/org/ledd/Ledd1/light/status');
  const light = object.getInterface('org.ledd.Ledd1.Light');

  // Listen first, since a short layer can end before the answer has been read.
  const reasons = new Map();
  light.on('LayerEnded', (id, name, reason) => reasons.set(id, reason));

  const layer = await light.Play('blink', {
    name: new Variant('s', 'mail'),
    period: new Variant('u', 200),
    repeat: new Variant('u', 3),
  });
  while (!reasons.has(layer.id.value))
    await new Promise((resolve) => light.once('LayerEnded', resolve));
  console.log(reasons.get(layer.id.value));
}

const bus = process.env.LEDD_BUS === 'session' ? sessionBus() : systemBus();
blink(bus).finally(() => bus.disconnect());
