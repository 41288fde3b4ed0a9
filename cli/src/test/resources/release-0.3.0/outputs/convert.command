convert
no-mms
