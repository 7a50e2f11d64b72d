# Targets by name: `notebooks`, and each paper's id.


rule notebooks:
    input:
        expand("results/notebooks/{paper}.html", paper=PAPERS),
    localrule: True


for paper_id in PAPERS:
    if not workflow.is_rule(paper_id) and paper_id != "default":

        rule:
            name:
                paper_id
            input:
                outputs_of(paper_id),
            localrule: True
