# BÜ 30, after its operating instructions: switched on by key alone.
crossings:
  bue30:
    lights: {yellow: GPIO17, red: GPIO27}
    bell: GPIO23
    barriers:
      north: {servo: pca/0, open: 1000us, closed: 2000us}
    tracks:
      siding: {road_a: GPIO6, road_b: GPIO13}
    keys:
      et: {type: et, input: GPIO20, lamp: GPIO24, track: siding}
      rs: {type: rs, input: GPIO21, lamp: GPIO25}
      at: {type: at, input: GPIO16}
