"""Files that are uploaded into a submission, and the template and archive that come back this way.

choices   what the user has decided about an upload
reading   an upload and those choices -> a Dataset
returned  the templates in it, with what they held (template_edits, template_merge, template_plan, conflicts)
plan      that Dataset and the submission -> what the submission would become (parts, finishing)
preview   a plan, in words and figures
jobs      previewing and applying, in the background
"""
