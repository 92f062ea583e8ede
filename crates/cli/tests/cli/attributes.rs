//! `--keep`, `--where`, `--show` and `pairs`.

use super::*;

const PRODUCTS: &str = "product,x,y,price,colour,sold,score
lamp,0,0,9.5,red,2020-01-31,1
lamp,1,0,9.5,=HYPERLINK(\"x\"),2020-01-31,1
灯,0,0.25,12,\u{1b}[31mred,,2
灯,1,0.25,12,\u{1b}[31mred,,2
-desk,5,5,-120,@home,2021-06-01,3
-desk,6,5,-120,@home,2021-06-01,3
table,5,5.5,,\"oak, waxed\",2019-12-24,4
table,6,5.5,,\"oak, waxed\",2019-12-24,4
";

fn products() -> Folder {
    let folder = Folder::new();
    folder.write("products.csv", PRODUCTS);
    folder.succeed("build products.csv --keep price,colour,sold,score --out index");
    folder
}

#[test]
fn attributes_are_kept_filtered_and_shown_as_text() {
    let folder = products();
    folder.write("ids.txt", "table\nlamp\n");
    folder.write("unknown.txt", "lamp\ntabel\n");
    folder.snapshot(
        "attributes",
        &[
            "build products.csv --keep price,color --out other",
            "search index --like table --show *",
            "search index --like table --show colour,score,price --format csv",
            "search index --like ids.txt -k 1 --where sold>='2020-01-01' --show sold,colour --format jsonl",
            "search index --like lamp --where price<10 --except ids.txt",
            "search index --like unknown.txt",
            "search index --like lamp --show color",
            "search index --like lamp --where prize<10",
            "delete index --where colour=5",
            "delete index --where price>0",
            "export index --out left.csv",
        ],
    );
    assert_eq!(
        fs::read_to_string(folder.path("left.csv")).unwrap().lines().take(2).collect::<Vec<_>>(),
        ["\"id\",x,y,\"price\",\"colour\",\"sold\",\"score\"", "'-desk,5.0,5.0,-120.0,'@home,2021-06-01,3"]
    );
    assert!(folder.succeed("info index").contains("price (float), colour (text), sold (date), score (integer)"));
}

#[test]
fn pairs_and_groups_come_in_every_format() {
    products().snapshot(
        "pairs",
        &[
            "pairs index --within 1",
            "pairs index --within 1 --format jsonl",
            "pairs index --within 1 --where price>0 --show price --format jsonl",
            "pairs index -k 1 --metric maxsim --show colour --format csv",
            "pairs index --within 0.1 --format csv",
            "pairs index --within 1 --groups --show price",
            "pairs index --within 1 --groups --format jsonl",
            "pairs index --within 1 --metric maxsim",
            "pairs index",
        ],
    );
}
