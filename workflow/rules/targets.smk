"""Targets by name: `notebooks`, and each paper's id."""


rule notebooks:
    localrule: True
    input:
        expand("results/notebooks/{paper}.html", paper=PAPERS),


for paper_id in PAPERS:
    if not workflow.is_rule(paper_id) and paper_id != "default":

        rule:
            name:
                paper_id
            localrule: True
            input:
                f"results/report/{paper_id}/index.html",
