"""The responses that a filter can have, and checks that a network has one."""
