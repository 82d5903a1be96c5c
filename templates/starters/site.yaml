# The firm's details for the cover sheet, its settings, and addresses where they differ from the built-in plan.
# Pass this file with --site, and check it with "certsheet validate".
firm:
  name:
  contact:
  phone:
  email:

# "certsheet show CHECKLIST" lists the settings.
settings:
  # requiredLines: 1-96

# The source subnets of OPRA's two sites, if a provider translates them.
# sources:
#   production: [192.0.2.0/24]
#   dr: [198.51.100.0/24]

# A line's groups, if they are not OPRA's own.
# lines:
#   - line: 1
#     a: 233.252.0.1:11001
#     b: 233.252.0.129:11001
#     retransmitA: 233.252.0.1:12001
#     retransmitB: 233.252.0.129:12001
