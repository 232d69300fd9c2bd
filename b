#!/tmp/venv/bin/python
"b GLOB SECS [mod.NAME=V,...]..."
import sys,csv,glob,time,importlib,dataclasses
sys.path.insert(0,'/tmp/lead')
from pathlib import Path
from concurrent.futures import ThreadPoolExecutor
from engine import search
from engine.formats import read_instance
from engine.model import *
D='/work/shared/data/'
ref={r['instance']:r for r in csv.DictReader(open(D+'reference.csv'))}
files=[f for g in sys.argv[1].split(',') for f in sorted(glob.glob(D+g))]
days=[read_instance(Path(f)) for f in files]; secs=float(sys.argv[2])
t=time.process_time(); search.prepare(days[0]); print('prepare cpu',round(time.process_time()-t,1))
for spec in sys.argv[3:] or ['']:
    kw={};undo=[];o={'w':1,'seed':0,'veh':0,'nohubs':0,'it':None}
    for a in filter(None,spec.split(',')):
        k,v=a.split('=');v=eval(v)
        if '.' in k:
            m,n=k.rsplit('.',1);m=importlib.import_module('engine.search.'+m);undo.append((m,n,getattr(m,n)));setattr(m,n,v)
        elif k in o:o[k]=v
        else:kw[k]=v
    out=[];gaps=[]
    for f,d in zip(files,days):
        if o['nohubs']: d=dataclasses.replace(d,hubs=())
        with ThreadPoolExecutor(o['w']) as ex:
            p=evaluate(d,search.solve(d,RunContext(secs,o['it'],o['seed'],o['w'],'vehicles' if o['veh'] else 'cost',ex),None,search.Tuning(**kw)))
        assert not p.faults,p.faults
        r=ref.get(f[len(D):]); u=f'!{len(p.unserved)}' if p.unserved else ''
        if r: gaps.append(100*(p.cost/float(r['cost'])-1)); out.append(f'{gaps[-1]:.2f}'+u+(f"({len(p.routes)}/{r['vehicles']})" if o['veh'] else ''))
        else: out.append(f'{p.cost:.1f}{u}/v{len(p.routes)}/h{sum(s.action=="drop" for r in p.routes for s in r.stops)}')
    print(spec.ljust(24),f'{sum(gaps)/len(gaps):.3f} |' if gaps else '',*out,flush=True)
    for m,n,v in undo:setattr(m,n,v)
