"""stripflow"""
