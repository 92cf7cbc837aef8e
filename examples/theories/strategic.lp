company(mill; bakery; dairy; farm).
makes(mill,flour; farm,flour; bakery,bread; dairy,milk; farm,milk).
controls(bakery,farm,dairy).
wanted(farm).
