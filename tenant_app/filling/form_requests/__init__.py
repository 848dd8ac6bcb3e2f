"""Ask particular people or suppliers to fill in a form, and track who has.

Start with `form_delivery`. Someone who cannot sign in gets a personal link by mail, which `link_access`
checks and `personal_views` serves. `recipient_status` says who has yet to answer,
`recipient_reach` how the form gets to each, and `all_locations` whom the head office can send it to.
`former_members` says whom lists and reminders leave out.
"""
