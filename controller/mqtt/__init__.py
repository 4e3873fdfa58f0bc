"""MQTT: the connection, our own topics, and one module for each layout software."""
