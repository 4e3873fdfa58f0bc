"""The least that can put an MQTT message on a pin."""

import socket
import sys

import paho.mqtt.client as paho
from gpiozero import LED

led = LED(17)
client = paho.Client(paho.CallbackAPIVersion.VERSION2)
client.on_connect = lambda *_: client.subscribe("floor")
client.on_message = lambda _, __, message: led.on() if message.payload == b"on" else led.off()
client.connect("127.0.0.1", int(sys.argv[1]))
client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
client.loop_forever()
