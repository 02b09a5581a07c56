from ratereport.pipeline.job import Job
from ratereport.report.csv_tables import write_csv
from ratereport.report.table_guide import PUBLISHED


def run(job: Job) -> None:
    folder = job.output("tables")
    folder.mkdir()
    for name, table in job.load("results").tables.items():
        if name in PUBLISHED:
            write_csv(table, folder / f"{name}.csv")
