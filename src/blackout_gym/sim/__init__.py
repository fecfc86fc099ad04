"""The true world: physics, sensors and the camera. Onboard code never imports it."""
