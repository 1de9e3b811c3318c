"""What can be bought: laminates, fab rules, connectors and chips."""
