# The smallest crossing that a train works: one flashing lamp and two reed contacts.
crossings:
  x:
    style: de_flashing
    lights: {red: GPIO27}
    tracks:
      main: {approach_a: GPIO5, approach_b: GPIO6}
